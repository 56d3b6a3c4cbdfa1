FROM python:3.11-slim-bookworm AS build

RUN python -m venv /opt/hazbound
WORKDIR /src
COPY pyproject.toml requirements.lock README.md LICENSE ./
COPY engine engine
COPY rules rules
COPY reports reports
COPY service service
RUN /opt/hazbound/bin/pip install --no-cache-dir -c requirements.lock ".[cluster]"

FROM python:3.11-slim-bookworm

RUN useradd --uid 10001 --user-group --no-create-home --home-dir /tmp --shell /usr/sbin/nologin hazbound \
    && install -d -o hazbound -g hazbound -m 0700 /data
COPY --from=build /opt/hazbound /opt/hazbound

ENV PATH=/opt/hazbound/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    MPLCONFIGDIR=/tmp/matplotlib \
    HAZBOUND_DATA=/data \
    HAZBOUND_HOST=0.0.0.0 \
    HAZBOUND_PORT=8000

USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000

# http.client, because urllib would send the request to any proxy that the environment names.
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, os; c = http.client.HTTPConnection('127.0.0.1', int(os.environ['HAZBOUND_PORT']), timeout=4); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]

ENTRYPOINT ["hazbound"]
CMD ["serve"]
