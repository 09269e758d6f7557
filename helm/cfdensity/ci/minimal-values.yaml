# For a platform that supplies its own service account, policies and disruption budgets.
fullnameOverride: density
serviceAccount: {create: false, name: research}
networkPolicy: {enabled: false}
coordinator:
  disruptionBudget: {enabled: false}
worker:
  disruptionBudget: {enabled: false}
