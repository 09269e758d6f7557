# One image for every command. From the repository's root:
#   docker build --file deploy/Dockerfile --tag cfdensity:0.2.0 .

FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0.401-noble AS build
ARG TARGETARCH
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props ./
COPY third-party/ third-party/
COPY src/ src/
RUN --mount=type=cache,target=/root/.nuget/packages \
    dotnet publish src/CounterfactualDensity.Cli --configuration Release --arch "$TARGETARCH" \
    --no-self-contained -p:PublishReadyToRun=true -p:RunAnalyzers=false --output /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0.12-noble
# libgomp1 is for LightGBM, tzdata for the time zones of schedules, and curl for health checks under Compose.
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends curl libgomp1 tzdata \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /app /app
ENV ASPNETCORE_HTTP_PORTS="" \
    DOTNET_EnableDiagnostics=0 \
    MASSTRANSIT_USAGE_TELEMETRY=false
# The base image's "app" user, by number so that Kubernetes can tell that it is not root.
USER 1654:1654
WORKDIR /tmp
EXPOSE 8080
ENTRYPOINT ["/app/cfdensity"]
CMD ["--help"]
