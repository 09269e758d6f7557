{{- $this := dict "root" . "role" "worker" -}}
{{- $worker := .Values.worker -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  {{- if not .Values.keda.enabled }}
  replicas: {{ $worker.replicas }}
  {{- end }}
  selector:
    matchLabels:
      {{- include "cfdensity.selector" $this | nindent 6 }}
  template:
    {{- $args := list "worker" "--health-urls" "http://*:8080" "--threads" (toString (int $worker.threads)) "--drain-seconds" (toString (int $worker.drainSeconds)) }}
    {{- $pod := dict "args" $args "env" "" "grace" (add $worker.drainSeconds 30) }}
    {{- include "cfdensity.pod" (merge $pod $this) | nindent 4 }}
