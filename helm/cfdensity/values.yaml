# The chart creates no secret. Each {name, key} below refers to one in the release's namespace,
# and an empty name turns an optional one off.

image:
  # Build deploy/Dockerfile and push it to your registry.
  repository: cfdensity
  # Empty takes the chart's appVersion.
  tag: ""
  # Like sha256:..., used in place of the tag.
  digest: ""
  pullPolicy: IfNotPresent
imagePullSecrets: []
fullnameOverride: ""

broker:
  # amqps://USER:PASSWORD@HOST/VHOST
  secret: {name: cfdensity, key: broker}
  # For a broker whose certificate comes from a private authority: that authority, as PEM. KEDA gets it too.
  caSecret: {name: "", key: ca.crt}

store:
  # An Azure Storage connection string, or a container URL with a SAS.
  secret: {name: cfdensity, key: store}
  # A container URL without a credential, for workload identity. It is used in place of the secret.
  url: ""

# The default team's key. It may be turned off once keyFile is set.
apiKey:
  secret: {name: cfdensity, key: api-key}

readOnlyKey:
  secret: {name: "", key: read-only-key}

# Named keys and teams: a secret that holds the key file. A change to it reaches running pods within a minute or two.
keyFile:
  secret: {name: "", key: keys.yaml}

# A study with a lower minimum_cell runs with this one. 0 sets no floor.
minimumCellFloor: 0

# Like 90d: each run is deleted this long after its end, and then data that no run uses. Empty keeps everything.
retention: ""

# Where studies and schedules may read data: Blob URL prefixes, or folders mounted into the coordinator.
dataLocations:
  list: []
  # The same, separated by semicolons, for URLs that carry a SAS.
  secret: {name: "", key: data-locations}

# Announces the end of each scheduled run.
webhook:
  urlSecret: {name: "", key: webhook-url}
  signingSecret: {name: "", key: webhook-secret}

workloadIdentity:
  enabled: false
  clientId: ""
  # Empty takes the cluster's tenant.
  tenantId: ""

serviceAccount:
  create: true
  name: ""
  annotations: {}

telemetry:
  # Like http://collector.monitoring:4317. Empty exports nothing.
  otlpEndpoint: ""
  otlpProtocol: grpc
  logFormat: json

coordinator:
  replicas: 1
  resources:
    requests: {cpu: 500m, memory: 512Mi}
    limits: {memory: 2Gi}
  # /tmp holds each upload or snapshot while it is hashed. It is also the request for ephemeral storage.
  scratchSize: 20Gi
  disruptionBudget: {enabled: true, maxUnavailable: 1}
  # LightGBM ships for x64 only, and results are byte-identical on one kind of processor.
  nodeSelector: {kubernetes.io/arch: amd64}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  podLabels: {}
  podAnnotations: {}
  extraArgs: []
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

worker:
  # Not used when keda.enabled is set.
  replicas: 2
  # Tasks that a worker runs at once. Keep it equal to the CPU request.
  threads: 2
  # How long running tasks may take to finish after SIGTERM. The pod's grace period is 30 seconds more.
  drainSeconds: 120
  resources:
    requests: {cpu: "2", memory: 4Gi}
    limits: {memory: 4Gi}
  # /tmp holds the data file and its columns while they are prepared.
  scratchSize: 20Gi
  disruptionBudget: {enabled: true, maxUnavailable: 50%}
  nodeSelector: {kubernetes.io/arch: amd64}
  tolerations: []
  affinity: {}
  priorityClassName: ""
  podLabels: {}
  podAnnotations: {}
  extraArgs: []
  extraEnv: []
  extraVolumes: []
  extraVolumeMounts: []

# Scales the workers on waiting and running tasks. KEDA must be installed in the cluster.
keda:
  enabled: false
  # RabbitMQ's management API: https://USER:PASSWORD@HOST:15671/VHOST
  managementSecret: {name: cfdensity, key: broker-management}
  # Empty takes the virtual host from that URL.
  vhost: ""
  minReplicas: 0
  maxReplicas: 16
  # 0 takes worker.threads.
  messagesPerWorker: 0
  pollingSeconds: 10
  cooldownSeconds: 300

service:
  # NodePort and LoadBalancer need an ipBlock in networkPolicy.ingressFrom.
  type: ClusterIP
  port: 80

ingress:
  enabled: false
  className: ""
  host: ""
  tlsSecretName: ""
  # Raise the controller's limit on request bodies here, to the size of the largest upload.
  annotations: {}

networkPolicy:
  enabled: true
  # Who may reach the coordinator, besides the pods of its namespace. Nothing may reach a worker.
  ingressFrom: []
  # Where both may connect, besides DNS. Narrow it with `to:`.
  egress:
    - ports:
        - {port: 443, protocol: TCP} # Blob Storage, Microsoft Entra ID, the webhook
        - {port: 5671, protocol: TCP} # amqps
        - {port: 5672, protocol: TCP} # amqp
        - {port: 4317, protocol: TCP} # OTLP over gRPC
        - {port: 4318, protocol: TCP} # OTLP over HTTP

# Together these meet the "restricted" Pod Security Standard.
podSecurityContext:
  runAsNonRoot: true
  runAsUser: 1654
  runAsGroup: 1654
  fsGroup: 1654
  seccompProfile: {type: RuntimeDefault}
containerSecurityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
