# A whole cluster on one machine. docs/deployment.md describes it.
#
#   echo "CFDENSITY_API_KEY=$(openssl rand -hex 24)" > .env
#   docker compose up --build --detach --wait --scale worker=4

x-environment: &environment
  CFDENSITY_BROKER: amqp://cfdensity:cfdensity@rabbitmq:5672/cfdensity
  # Azurite's published development key. Neither it nor the broker has a port on the host.
  CFDENSITY_STORE: DefaultEndpointsProtocol=http;AccountName=devstoreaccount1;AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==;BlobEndpoint=http://azurite:10000/devstoreaccount1
  MASSTRANSIT_USAGE_TELEMETRY: "false"
  OTEL_EXPORTER_OTLP_ENDPOINT: http://jaeger:4317
  # Jaeger takes traces only.
  OTEL_LOGS_EXPORTER: none
  OTEL_METRICS_EXPORTER: none

x-cfdensity: &cfdensity
  build:
    context: .
    dockerfile: deploy/Dockerfile
  depends_on:
    azurite:
      condition: service_healthy
    jaeger:
      condition: service_started
    rabbitmq:
      condition: service_healthy
  healthcheck:
    test: [CMD, curl, --fail, --silent, "http://127.0.0.1:8080/health/ready"]
    interval: 10s
    timeout: 10s
    retries: 6
    start_period: 30s
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.35.0
    volumes:
      - store:/data
    command: [azurite-blob, --blobHost, 0.0.0.0, --location, /data, --silent, --skipApiVersionCheck, --disableProductStyleUrl, --disableTelemetry]
    healthcheck:
      test: [CMD, node, --eval, "require('net').connect(10000, '127.0.0.1', () => process.exit(0))"]
      interval: 5s
      timeout: 5s
      retries: 12
    restart: unless-stopped

  coordinator:
    <<: *cfdensity
    volumes:
      - /tmp
      # Studies and schedules name the files of this folder as /data/NAME.
      - ${CFDENSITY_DATA_FOLDER:-./data}:/data:ro
      # A folder, since a file that is mounted alone does not follow an editor's changes.
      - ${CFDENSITY_KEY_FOLDER:-./keys}:/keys:ro
    environment:
      <<: *environment
      CFDENSITY_API_KEY: ${CFDENSITY_API_KEY:?set it in .env to at least 16 random characters}
      CFDENSITY_KEY_FILE: ${CFDENSITY_KEY_FILE:-}
      CFDENSITY_MINIMUM_CELL_FLOOR: ${CFDENSITY_MINIMUM_CELL_FLOOR:-}
      CFDENSITY_READ_ONLY_API_KEY: ${CFDENSITY_READ_ONLY_API_KEY:-}
      CFDENSITY_RETENTION: ${CFDENSITY_RETENTION:-}
      CFDENSITY_WEBHOOK_URL: ${CFDENSITY_WEBHOOK_URL:-}
      CFDENSITY_WEBHOOK_SECRET: ${CFDENSITY_WEBHOOK_SECRET:-}
    ports:
      - "127.0.0.1:8080:8080"
    command: [coordinator, --urls, "http://*:8080", --data-locations, /data]
    stop_grace_period: 30s

  jaeger:
    image: jaegertracing/jaeger:2.14.1
    ports:
      - "127.0.0.1:16686:16686"
    healthcheck:
      test: [CMD, wget, --quiet, --spider, "http://127.0.0.1:16686/"]
      interval: 10s
      timeout: 5s
      retries: 6
    restart: unless-stopped

  rabbitmq:
    image: rabbitmq:4.3.1-management
    # The node keeps its data under its host name.
    hostname: rabbitmq
    volumes:
      - broker:/var/lib/rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: cfdensity
      RABBITMQ_DEFAULT_PASS: cfdensity
      RABBITMQ_DEFAULT_VHOST: cfdensity
    healthcheck:
      # As root, a check that ran before the server would create an Erlang cookie that the server cannot read.
      test: [CMD, gosu, rabbitmq, rabbitmq-diagnostics, --quiet, check_port_connectivity]
      interval: 10s
      timeout: 10s
      retries: 12
      start_period: 30s
    restart: unless-stopped

  worker:
    <<: *cfdensity
    volumes:
      - /tmp
    environment: *environment
    command: [worker, --health-urls, "http://127.0.0.1:8080", --threads, "${CFDENSITY_THREADS:-2}", --drain-seconds, "60"]
    stop_grace_period: 90s
    deploy:
      replicas: 2

volumes:
  broker:
  store:
