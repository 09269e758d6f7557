{{- $this := dict "root" . "role" "coordinator" -}}
{{- define "cfdensity.coordinatorEnv" -}}
{{- include "cfdensity.secretVariable" (list "CFDENSITY_API_KEY" .Values.apiKey.secret) }}
{{- include "cfdensity.secretVariable" (list "CFDENSITY_READ_ONLY_API_KEY" .Values.readOnlyKey.secret) }}
{{- include "cfdensity.secretVariable" (list "CFDENSITY_WEBHOOK_URL" .Values.webhook.urlSecret) }}
{{- include "cfdensity.secretVariable" (list "CFDENSITY_WEBHOOK_SECRET" .Values.webhook.signingSecret) }}
{{- include "cfdensity.secretVariable" (list "CFDENSITY_DATA_LOCATIONS" .Values.dataLocations.secret) }}
{{- if .Values.keyFile.secret.name }}
- name: CFDENSITY_KEY_FILE
  value: /etc/cfdensity/keys/keys.yaml
{{- end }}
{{- with .Values.minimumCellFloor }}
- name: CFDENSITY_MINIMUM_CELL_FLOOR
  value: {{ int . | quote }}
{{- end }}
{{- with .Values.retention }}
- name: CFDENSITY_RETENTION
  value: {{ . | quote }}
{{- end }}
{{- with .Values.dataLocations.list }}
- name: CFDENSITY_DATA_LOCATIONS
  value: {{ join ";" . | quote }}
{{- end }}
{{- end -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  replicas: {{ .Values.coordinator.replicas }}
  selector:
    matchLabels:
      {{- include "cfdensity.selector" $this | nindent 6 }}
  template:
    {{- $pod := dict "args" (list "coordinator" "--urls" "http://*:8080") "env" (include "cfdensity.coordinatorEnv" .) "grace" 30 }}
    {{- include "cfdensity.pod" (merge $pod $this) | nindent 4 }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  type: {{ .Values.service.type }}
  {{- if and (ne .Values.service.type "ClusterIP") .Values.networkPolicy.enabled }}
  # So that the network policy sees the client's address, and not a node's.
  externalTrafficPolicy: Local
  {{- end }}
  selector:
    {{- include "cfdensity.selector" $this | nindent 4 }}
  ports:
    - name: http
      port: {{ .Values.service.port }}
      targetPort: http
