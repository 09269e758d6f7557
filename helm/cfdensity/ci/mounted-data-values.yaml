# A fixed number of workers on their own nodes, with the registry's exports on a volume.
image:
  digest: sha256:0000000000000000000000000000000000000000000000000000000000000000
imagePullSecrets: [{name: registry}]
dataLocations: {list: [/data]}
readOnlyKey:
  secret: {name: cfdensity}
keyFile:
  secret: {name: cfdensity-keys}
minimumCellFloor: 10
retention: 365d
webhook:
  urlSecret: {name: cfdensity}
  signingSecret: {name: cfdensity}
coordinator:
  extraVolumes:
    - name: data
      persistentVolumeClaim: {claimName: registry-exports, readOnly: true}
  extraVolumeMounts:
    - {name: data, mountPath: /data, readOnly: true}
worker:
  replicas: 4
  threads: 1
  drainSeconds: 600
  resources:
    requests: {cpu: "1"}
  tolerations:
    - {key: compute, operator: Exists, effect: NoSchedule}
  podAnnotations: {cluster-autoscaler.kubernetes.io/safe-to-evict: "true"}
  extraEnv:
    - {name: OTEL_RESOURCE_ATTRIBUTES, value: deployment.environment.name=research}
