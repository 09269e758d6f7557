# AKS with workload identity, workers that scale to zero, and an ingress.
image: {repository: registry.example.org/cfdensity}
broker:
  caSecret: {name: rabbitmq-ca}
store: {url: "https://example.blob.core.windows.net/cfdensity"}
workloadIdentity: {enabled: true, clientId: 00000000-0000-0000-0000-000000000001}
dataLocations:
  list: ["https://example.blob.core.windows.net/registry/"]
readOnlyKey:
  secret: {name: cfdensity}
keyFile:
  secret: {name: cfdensity-keys}
minimumCellFloor: 10
retention: 365d
webhook:
  urlSecret: {name: cfdensity}
  signingSecret: {name: cfdensity}
telemetry: {otlpEndpoint: "http://collector.monitoring:4317"}
coordinator: {replicas: 2}
keda: {enabled: true}
ingress: {enabled: true, className: traefik, host: cfdensity.example.org, tlsSecretName: cfdensity-tls}
networkPolicy:
  ingressFrom:
    - namespaceSelector:
        matchLabels: {kubernetes.io/metadata.name: traefik}
