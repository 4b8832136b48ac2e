# Two processes and PostgreSQL behind one loopback port, to which your HTTPS proxy leads.
# Settings come from .env, which also needs POSTGRES_PASSWORD (openssl rand -hex 24). See docs/en/operating.md.
name: bondvote

x-serve: &serve
  build: .
  env_file: .env
  environment:
    BONDVOTE_DATABASE: postgresql://bondvote:${POSTGRES_PASSWORD:?set it in .env}@database/bondvote
    BONDVOTE_WEB_HOST: 0.0.0.0
    BONDVOTE_WEB_PORT: "8080"
    BONDVOTE_WEB_PROXIES: 172.30.80.0/24
  volumes:
    - files:/data
  depends_on:
    database:
      condition: service_healthy
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8080/readyz', timeout=5)"]
    interval: 10s
    start_period: 60s
  ulimits:
    nofile: 65536  # each open page holds a connection
  stop_grace_period: 30s
  restart: unless-stopped

services:
  first: *serve
  second: *serve

  database:
    image: postgres:16
    environment:
      POSTGRES_USER: bondvote
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, bondvote]
      interval: 5s
      retries: 12
    restart: unless-stopped

  proxy:
    image: nginx:1.28
    ports:
      - 127.0.0.1:8080:80
    configs:
      - source: proxy
        target: /etc/nginx/nginx.conf
    depends_on: [first, second]
    restart: unless-stopped

configs:
  proxy:
    content: |
      events { worker_connections 16384; }
      worker_rlimit_nofile 32768;
      http {
        access_log off;
        resolver 127.0.0.11 valid=5s;  # Docker's, as a container's address changes when it is replaced
        upstream bondvote {
          zone bondvote 64k;
          server first:8080 resolve;
          server second:8080 resolve;
        }
        server {
          listen 80;
          client_max_body_size 300m;
          location / {
            proxy_pass http://bondvote;
            proxy_set_header Host $$http_host;
            proxy_set_header X-Forwarded-For $$proxy_add_x_forwarded_for;
            proxy_connect_timeout 2s;
            proxy_read_timeout 600s;
          }
        }
      }

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.80.0/24

volumes:
  database:
  files:
