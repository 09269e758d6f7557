{{/*
The pod template of both roles. Takes a dict: root, role, args (a list), env (YAML text) and grace (seconds).
*/}}
{{- define "cfdensity.pod" -}}
{{- $values := .root.Values -}}
{{- $own := index $values .role -}}
{{- $hasKeyFile := and (eq .role "coordinator") $values.keyFile.secret.name -}}
metadata:
  labels:
    {{- include "cfdensity.labels" . | nindent 4 }}
    {{- if $values.workloadIdentity.enabled }}
    azure.workload.identity/use: "true"
    {{- end }}
    {{- with $own.podLabels }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
  {{- with $own.podAnnotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  serviceAccountName: {{ include "cfdensity.serviceAccount" .root | quote }}
  automountServiceAccountToken: false
  # A Service named cfdensity would otherwise add CFDENSITY_ variables of its own.
  enableServiceLinks: false
  terminationGracePeriodSeconds: {{ .grace }}
  securityContext:
    {{- toYaml $values.podSecurityContext | nindent 4 }}
  {{- range $key, $value := merge (pick $own "nodeSelector" "tolerations" "affinity" "priorityClassName") (pick $values "imagePullSecrets") }}
  {{- if $value }}
  {{- dict $key $value | toYaml | nindent 2 }}
  {{- end }}
  {{- end }}
  {{- if eq .role "coordinator" }}
  topologySpreadConstraints:
    - maxSkew: 1
      topologyKey: kubernetes.io/hostname
      whenUnsatisfiable: ScheduleAnyway
      labelSelector:
        matchLabels:
          {{- include "cfdensity.selector" . | nindent 10 }}
  {{- end }}
  containers:
    - name: {{ .role }}
      {{- with $values.image }}
      image: "{{ .repository }}{{ if .digest }}@{{ .digest }}{{ else }}:{{ .tag | default $.root.Chart.AppVersion }}{{ end }}"
      imagePullPolicy: {{ .pullPolicy }}
      {{- end }}
      args:
        {{- concat .args $own.extraArgs | toYaml | nindent 8 }}
      env:
        - name: MASSTRANSIT_USAGE_TELEMETRY
          value: "false"
        - name: CFDENSITY_LOG_FORMAT
          value: {{ $values.telemetry.logFormat }}
        {{- if $values.broker.caSecret.name }}
        - name: CFDENSITY_BROKER_CA
          value: /etc/cfdensity/broker/ca.crt
        {{- end }}
        {{- include "cfdensity.secretVariable" (list "CFDENSITY_BROKER" $values.broker.secret) | indent 8 }}
        {{- if $values.store.url }}
        - name: CFDENSITY_STORE
          value: {{ $values.store.url | quote }}
        {{- else }}
        {{- include "cfdensity.secretVariable" (list "CFDENSITY_STORE" $values.store.secret) | indent 8 }}
        {{- end }}
        {{- with $values.telemetry.otlpEndpoint }}
        - name: OTEL_EXPORTER_OTLP_ENDPOINT
          value: {{ . | quote }}
        - name: OTEL_EXPORTER_OTLP_PROTOCOL
          value: {{ $values.telemetry.otlpProtocol }}
        {{- end }}
        {{- .env | indent 8 }}
        {{- with $own.extraEnv }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      ports:
        - name: http
          containerPort: 8080
      startupProbe:
        httpGet: {path: /health/live, port: http}
        periodSeconds: 2
        timeoutSeconds: 2
        failureThreshold: 60
      livenessProbe:
        httpGet: {path: /health/live, port: http}
        periodSeconds: 20
        timeoutSeconds: 10
        failureThreshold: 6
      readinessProbe:
        httpGet: {path: /health/ready, port: http}
        periodSeconds: 10
        timeoutSeconds: 10
      resources:
        {{- /* Without the request, a pod may land on a node that has no room for /tmp, and be evicted there. */}}
        {{- $scratch := dict "requests" (dict "ephemeral-storage" $own.scratchSize) }}
        {{- if hasKey (default dict (default dict $own.resources).limits) "ephemeral-storage" }}{{ $scratch = dict }}{{ end }}
        {{- merge (deepCopy (default dict $own.resources)) $scratch | toYaml | nindent 8 }}
      securityContext:
        {{- toYaml $values.containerSecurityContext | nindent 8 }}
      volumeMounts:
        - name: scratch
          mountPath: /tmp
        {{- if $values.broker.caSecret.name }}
        - name: broker-ca
          mountPath: /etc/cfdensity/broker
          readOnly: true
        {{- end }}
        {{- if $hasKeyFile }}
        # The whole folder, since a file that is mounted alone never changes.
        - name: keys
          mountPath: /etc/cfdensity/keys
          readOnly: true
        {{- end }}
        {{- with $own.extraVolumeMounts }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  volumes:
    - name: scratch
      emptyDir:
        sizeLimit: {{ $own.scratchSize | quote }}
    {{- if $values.broker.caSecret.name }}
    - name: broker-ca
      secret:
        secretName: {{ $values.broker.caSecret.name | quote }}
        items:
          - {key: {{ $values.broker.caSecret.key | quote }}, path: ca.crt}
    {{- end }}
    {{- if $hasKeyFile }}
    - name: keys
      secret:
        secretName: {{ $values.keyFile.secret.name | quote }}
        items:
          - {key: {{ $values.keyFile.secret.key | quote }}, path: keys.yaml}
    {{- end }}
    {{- range $own.extraVolumes }}
    {{- include "cfdensity.extraVolume" (list . $own.extraVolumeMounts) | nindent 4 }}
    {{- end }}
{{- end -}}
