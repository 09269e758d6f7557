{{- /* Rules that span several values. values.schema.json holds the rest. */ -}}
{{- with .Values }}
{{- if not (or .apiKey.secret.name .keyFile.secret.name) }}
{{- fail "The coordinator needs a key. Set apiKey.secret.name or keyFile.secret.name." }}
{{- end }}
{{- if and .store.url (not .workloadIdentity.enabled) }}
{{- fail "store.url holds no credential. Set workloadIdentity.enabled, or put a connection string or SAS URL in store.secret." }}
{{- end }}
{{- if and .workloadIdentity.enabled .serviceAccount.create (not .workloadIdentity.clientId) }}
{{- fail "workloadIdentity.enabled needs workloadIdentity.clientId, the client id of the managed identity." }}
{{- end }}
{{- if and (not .serviceAccount.create) (not .serviceAccount.name) }}
{{- fail "With serviceAccount.create off, serviceAccount.name must name an existing account." }}
{{- end }}
{{- if and .dataLocations.list .dataLocations.secret.name }}
{{- fail "Set dataLocations.list or dataLocations.secret, not both." }}
{{- end }}
{{- if and (contains "https://" (join ";" .dataLocations.list)) (not .workloadIdentity.enabled) }}
{{- fail "A URL in dataLocations.list holds no credential. Set workloadIdentity.enabled, or put URLs with a SAS in dataLocations.secret." }}
{{- end }}
{{- if and .webhook.signingSecret.name (not .webhook.urlSecret.name) }}
{{- fail "webhook.signingSecret has nothing to sign without webhook.urlSecret." }}
{{- end }}
{{- if gt (int .keda.minReplicas) (int .keda.maxReplicas) }}
{{- fail "keda.minReplicas must not exceed keda.maxReplicas." }}
{{- end }}
{{- if and .ingress.enabled (not .ingress.host) }}
{{- fail "ingress.enabled needs ingress.host." }}
{{- end }}
{{- if and .ingress.enabled .networkPolicy.enabled (not .networkPolicy.ingressFrom) }}
{{- fail "The network policy would shut out the ingress controller. Name its pods in networkPolicy.ingressFrom." }}
{{- end }}
{{- $admitsAddresses := false }}
{{- range .networkPolicy.ingressFrom }}{{ if .ipBlock }}{{ $admitsAddresses = true }}{{ end }}{{ end }}
{{- if and (ne .service.type "ClusterIP") .networkPolicy.enabled (not $admitsAddresses) }}
{{- fail (printf "The network policy would shut out the clients of a %s service. Name their addresses in networkPolicy.ingressFrom, as [{ipBlock: {cidr: 10.0.0.0/8}}]." .service.type) }}
{{- end }}
{{- end }}
