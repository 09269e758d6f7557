{{- if .Values.keda.enabled }}
{{- $this := dict "root" . "role" "worker" -}}
{{- $keda := .Values.keda }}
{{- $authority := .Values.broker.caSecret }}
{{- if $authority.name }}
# KEDA uses an authority only with tls: enable, and reads that only from the authentication.
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
data:
  tls: enable
---
{{- end }}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  secretTargetRef:
    - parameter: host
      name: {{ $keda.managementSecret.name | quote }}
      key: {{ $keda.managementSecret.key | quote }}
    {{- if $authority.name }}
    - parameter: ca
      name: {{ $authority.name | quote }}
      key: {{ $authority.key | quote }}
  configMapTargetRef:
    - parameter: tls
      name: {{ include "cfdensity.name" $this }}
      key: tls
    {{- end }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  {{- include "cfdensity.metadata" $this | nindent 2 }}
spec:
  scaleTargetRef:
    name: {{ include "cfdensity.name" $this }}
  minReplicaCount: {{ $keda.minReplicas }}
  maxReplicaCount: {{ $keda.maxReplicas }}
  pollingInterval: {{ $keda.pollingSeconds }}
  cooldownPeriod: {{ $keda.cooldownSeconds }}
  advanced:
    horizontalPodAutoscalerConfig:
      # KEDA's own name for it would be too long for a long release name.
      name: {{ include "cfdensity.name" $this }}
      behavior:
        scaleDown:
          stabilizationWindowSeconds: {{ $keda.cooldownSeconds }}
  triggers:
    - type: rabbitmq
      authenticationRef:
        name: {{ include "cfdensity.name" $this }}
      metadata:
        # Only over HTTP does KEDA count running tasks. Over AMQP it would remove workers that are busy.
        protocol: http
        excludeUnacknowledged: "false"
        mode: QueueLength
        queueName: cfdensity-tasks
        value: {{ $keda.messagesPerWorker | default .Values.worker.threads | quote }}
        {{- with $keda.vhost }}
        vhostName: {{ . | quote }}
        {{- end }}
{{- end }}
