# deploy/make-secrets && docker compose -f deploy/compose.yaml up --build -d

x-confined: &confined
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

# Three services and not one of scale 3, so that they can be replaced one at a time.
x-replica: &replica
  <<: *confined
  image: jacobid:1.2.0
  pull_policy: never
  env_file: secrets/database.env
  environment:
    JACOBID_API_KEYS_FILE: /run/secrets/api-keys
    JACOBID_DRAIN: "20"
  secrets: [api-keys]
  # The daemon reads both limits, and sizes its threads and its memory budget by them.
  cpus: 2
  mem_limit: 4g
  # The drain, and up to 7 s for the last requests.
  stop_grace_period: 30s
  networks:
    front:
      aliases: [replicas]
    back: {}
  depends_on:
    postgres: {condition: service_healthy}

services:
  balancer:
    <<: *confined
    image: haproxy:2.6
    environment:
      REPLICAS: replicas:8080
      CERTIFICATE: /run/secrets/tls.pem
      PUBLIC: :8443
      INTERNAL: :8404
    ports: ["${PUBLISH:-127.0.0.1:8443}:8443"]
    volumes: [./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro]
    secrets: [tls.pem]
    stop_grace_period: 25s
    networks: [front]

  replica1:
    <<: *replica
    build:
      context: ..
      dockerfile: deploy/Dockerfile
      args:
        BASE: ${BASE:-debian:12-slim}
  replica2: *replica
  replica3: *replica

  postgres:
    <<: *confined
    image: postgres:15
    user: postgres
    command: [postgres, -c, max_wal_size=4GB]
    environment:
      POSTGRES_USER: jacobid
      POSTGRES_PASSWORD_FILE: /run/secrets/postgres-password
    secrets: [postgres-password]
    volumes: [database:/var/lib/postgresql/data]
    tmpfs: ["/tmp:mode=1777", "/var/run/postgresql:mode=1777"]
    # Over TCP, which the server that makes a new database does not yet offer.
    healthcheck:
      test: [CMD, pg_isready, -q, -h, 127.0.0.1, -U, jacobid]
      interval: 2s
      retries: 30
    stop_grace_period: 60s
    networks: [back]

networks:
  front: {}
  back: {internal: true}

volumes:
  database: {}

secrets:
  api-keys: {file: secrets/api-keys}
  postgres-password: {file: secrets/postgres-password}
  tls.pem: {file: secrets/tls.pem}
