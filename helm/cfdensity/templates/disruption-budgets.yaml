{{- range $role := list "coordinator" "worker" }}
{{- $budget := (index $.Values $role).disruptionBudget }}
{{- if $budget.enabled }}
{{- $this := dict "root" $ "role" $role }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  maxUnavailable: {{ $budget.maxUnavailable }}
  # A pod that cannot reach the broker must not hold up a node's drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "cfdensity.selector" $this | nindent 6 }}
{{- end }}
{{- end }}
