{{- if .Values.networkPolicy.enabled }}
{{- $policy := .Values.networkPolicy }}
{{- range $role := list "coordinator" "worker" }}
{{- $this := dict "root" $ "role" $role }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "cfdensity.selector" $this | nindent 6 }}
  policyTypes: [Ingress, Egress]
  {{- if eq $role "coordinator" }}
  ingress:
    - ports:
        - {port: http, protocol: TCP}
      from:
        - podSelector: {}
        {{- with $policy.ingressFrom }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  {{- end }}
  egress:
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    {{- with $policy.egress }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}
{{- end }}
