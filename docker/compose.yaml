name: vouchrank

x-vouchrank: &vouchrank
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  restart: unless-stopped

x-logins: &logins
  NEO4J_URI: bolt://neo4j:7687
  NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD in docker/.env}
  PREFECT_API_URL: http://prefect:4200/api
  PREFECT_UI_URL: http://127.0.0.1:4200
  PREFECT_API_AUTH_STRING: vouchrank:${PREFECT_PASSWORD:?Set PREFECT_PASSWORD in docker/.env}

x-patience: &patience
  interval: 15s
  timeout: 10s
  retries: 5
  start_period: 120s

services:
  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    stop_grace_period: 2m
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?Set NEO4J_PASSWORD in docker/.env}
      NEO4J_server_memory_heap_max__size: ${NEO4J_HEAP:-2g}
      NEO4J_server_memory_pagecache_size: 1g
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
    ports: ["127.0.0.1:7474:7474", "127.0.0.1:7687:7687"]
    volumes: ["neo4j:/data"]
    healthcheck:
      <<: *patience
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:7474"]

  postgres:
    image: postgres:17.6-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: prefect
      POSTGRES_DB: prefect
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      <<: *patience
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, prefect]

  # From our own image, so that the server and the flows have the same version of Prefect.
  prefect:
    <<: *vouchrank
    command: [prefect, server, start, --host, 0.0.0.0, --port, "4200"]
    environment:
      PREFECT_SERVER_DATABASE_DRIVER: postgresql+asyncpg
      PREFECT_SERVER_DATABASE_HOST: postgres
      PREFECT_SERVER_DATABASE_PORT: "5432"
      PREFECT_SERVER_DATABASE_NAME: prefect
      PREFECT_SERVER_DATABASE_USER: prefect
      PREFECT_SERVER_DATABASE_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in docker/.env}
      PREFECT_SERVER_API_AUTH_STRING: vouchrank:${PREFECT_PASSWORD:?Set PREFECT_PASSWORD in docker/.env}
      PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS: http://127.0.0.1:4200,http://localhost:4200
      PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED: events,flow_runs
      PREFECT_SERVER_SERVICES_DB_VACUUM_RETENTION_PERIOD: P90D
      PREFECT_SERVER_UI_API_URL: http://127.0.0.1:4200/api
      PREFECT_SERVER_UI_STATIC_DIRECTORY: /home/vouchrank/ui
      PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT: "false"
    ports: ["127.0.0.1:4200:4200"]
    depends_on:
      postgres: {condition: service_healthy}
    healthcheck:
      <<: *patience
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:4200/api/health', trust_env=False).raise_for_status()"]

  schedule:
    <<: *vouchrank
    command:
      - vouchrank
      - schedule
      - /data
      - --replace
      - --max-removed=${VOUCHRANK_MAX_REMOVED:-100%}
      - --now
      - --name=nightly
      - --cron=${VOUCHRANK_CRON:-0 2 * * *}
      - --timezone=${VOUCHRANK_TIMEZONE:-UTC}
    stop_grace_period: 1m
    environment:
      <<: *logins
      PREFECT_RUNNER_SERVER_ENABLE: "true"
      PREFECT_RUNNER_SERVER_HOST: 127.0.0.1
    volumes:
      - type: bind
        source: ${VOUCHRANK_DATA:?Set VOUCHRANK_DATA in docker/.env}
        target: /data
        read_only: true
    depends_on:
      neo4j: {condition: service_healthy}
      prefect: {condition: service_healthy}
    healthcheck:
      <<: *patience
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8080/health', trust_env=False).raise_for_status()"]

  directory:
    <<: *vouchrank
    command:
      - vouchrank
      - serve
      - --host=0.0.0.0
      - --port=8600
      - --allow-host=${VOUCHRANK_HOST_NAME:-localhost}
      - --sign-in=${VOUCHRANK_SIGN_IN:-links}
    environment:
      <<: *logins
      VOUCHRANK_OIDC_ISSUER:
      VOUCHRANK_OIDC_CLIENT_ID:
      VOUCHRANK_OIDC_CLIENT_SECRET:
      # From docker/.env. Without one, a password is generated and shown in this service's log.
      VOUCHRANK_DIRECTORY_PASSWORD:
    ports: ["127.0.0.1:8600:8600"]
    depends_on:
      neo4j: {condition: service_healthy}
    healthcheck:
      <<: *patience
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8600/health', trust_env=False).raise_for_status()"]

  # Dask runs whatever code it is sent, so its port is not published.
  dask:
    <<: *vouchrank
    profiles: [dask]
    command: [dask, scheduler, --port, "8786", --no-dashboard]
    environment: *logins
    healthcheck:
      <<: *patience
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 8786)).close()"]

  dask-worker:
    <<: *vouchrank
    profiles: [dask]
    command: [dask, worker, "tcp://dask:8786", --nthreads, "1", --worker-port, "8790", --no-dashboard]
    environment: *logins
    deploy: {replicas: 2}
    depends_on:
      dask: {condition: service_healthy}
      neo4j: {condition: service_healthy}
    healthcheck:
      <<: *patience
      test: [CMD, python, -c, "import socket; socket.create_connection((socket.gethostname(), 8790)).close()"]

volumes:
  neo4j:
  postgres:
