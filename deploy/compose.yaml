# Two replicas behind Caddy, on port 8080. See docs/hosting.md.
name: pmatmed

x-replica: &replica
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  init: true
  restart: unless-stopped
  mem_limit: 4g
  environment:
    PMATMED_WORKERS: ${PMATMED_WORKERS:-7}
    PMATMED_MEMORY_LIMIT: ${PMATMED_MEMORY_LIMIT:-1500}
    STREAMLIT_SERVER_BASE_URL_PATH: ${PMATMED_BASE_PATH:-}
    STREAMLIT_SERVER_COOKIE_SECRET: ${PMATMED_SECRET:?set it to a long random text}

services:
  one: *replica
  two: *replica
  proxy:
    image: caddy:2
    restart: unless-stopped
    depends_on:
      one: { condition: service_healthy }
      two: { condition: service_healthy }
    environment:
      PMATMED_BIND: 0.0.0.0
      PMATMED_REPLICAS: one:8501 two:8501
    ports:
      - "8080:8080"
    volumes:
      - ./Caddyfile:/etc/caddy/Caddyfile:ro
