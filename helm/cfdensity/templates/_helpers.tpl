{{/* At most 51 characters, so that "-coordinator" fits in a DNS label. */}}
{{- define "cfdensity.fullname" -}}
{{- $name := ternary .Release.Name (printf "%s-cfdensity" .Release.Name) (contains "cfdensity" .Release.Name) -}}
{{- .Values.fullnameOverride | default $name | trunc 51 | trimSuffix "-" -}}
{{- end -}}

{{- define "cfdensity.serviceAccount" -}}
{{- .Values.serviceAccount.name | default (include "cfdensity.fullname" .) -}}
{{- end -}}

{{/* The templates below take (dict "root" $ "role" "coordinator" | "worker"). */}}
{{- define "cfdensity.name" -}}
{{ include "cfdensity.fullname" .root }}-{{ .role }}
{{- end -}}

{{- define "cfdensity.selector" -}}
app.kubernetes.io/name: cfdensity
app.kubernetes.io/instance: {{ .root.Release.Name | quote }}
{{- with .role }}
app.kubernetes.io/component: {{ . }}
{{- end }}
{{- end -}}

{{- define "cfdensity.labels" -}}
{{ include "cfdensity.selector" . }}
app.kubernetes.io/version: {{ .root.Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .root.Release.Service }}
helm.sh/chart: {{ printf "%s-%s" .root.Chart.Name .root.Chart.Version | replace "+" "_" }}
{{- end -}}

{{- define "cfdensity.metadata" -}}
name: {{ include "cfdensity.name" . }}
namespace: {{ .root.Release.Namespace | quote }}
labels:
  {{- include "cfdensity.labels" . | nindent 2 }}
{{- end -}}

{{/* Takes (list VARIABLE reference). A reference without a name gives nothing. */}}
{{- define "cfdensity.secretVariable" -}}
{{- $reference := index . 1 -}}
{{- if $reference.name }}
- name: {{ index . 0 }}
  valueFrom:
    secretKeyRef:
      name: {{ $reference.name | quote }}
      key: {{ $reference.key | quote }}
{{- end }}
{{- end -}}

{{/*
Takes (list volume mounts). A claim that is only read is itself marked read-only: with fsGroup, the kubelet would
otherwise change the group and mode of every file on it, whatever the mounts say.
*/}}
{{- define "cfdensity.extraVolume" -}}
{{- $volume := deepCopy (index . 0) -}}
{{- $isWritten := false -}}
{{- range index . 1 -}}
{{- if and (eq .name $volume.name) (not .readOnly) }}{{ $isWritten = true }}{{ end -}}
{{- end -}}
{{- if and $volume.persistentVolumeClaim (not $isWritten) -}}
{{- $_ := set $volume.persistentVolumeClaim "readOnly" true -}}
{{- end -}}
{{- list $volume | toYaml -}}
{{- end -}}
