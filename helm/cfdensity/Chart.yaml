apiVersion: v2
name: cfdensity
description: A coordinator and workers that estimate counterfactual densities, on an external RabbitMQ and Azure Blob Storage.
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: ">=1.27.0-0"
