# From the repository's root: docker build -f deploy/Dockerfile -t jacobid:1.2.0 .

# Any image of Debian 12.
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY deploy/install-packages deploy/packages.txt deploy/
RUN deploy/install-packages deploy/packages.txt
COPY . .
RUN cmake -S . -B /build \
    && cmake --build /build --target jacobid --parallel "$(nproc)" \
    && strip /build/jacobid

FROM ${BASE}
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends \
        libcurl4 libgomp1 libisal2 libjansson4 liblapacke libmicrohttpd12 libmpfr6 libnettle8 \
        libopenblas0-openmp libpq5 libsqlite3-0 libstdc++6 libxxhash0 zlib1g \
        libarchive13 libexpat1 libmatio11 \
    && apt-get clean \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --home-dir /var/lib/jacobid --shell /usr/sbin/nologin jacobid \
    && install -d -o jacobid -g jacobid -m 700 /var/lib/jacobid
COPY --from=build /build/jacobid /usr/local/bin/jacobid
COPY deploy/package/third-party-notices.txt /usr/local/share/doc/jacobid/

# Settings go in variables and not in flags, so that the health check sees them too.
ENV JACOBID_LISTEN=0.0.0.0:8080 JACOBID_DATA_DIR=/var/lib/jacobid
EXPOSE 8080
# The daemon writes nowhere else, and with a database not even here: the root can be read-only.
VOLUME /var/lib/jacobid
# In numbers, which Kubernetes needs to see that it is not root.
USER 10001:10001
HEALTHCHECK --interval=5s --timeout=4s --start-period=10s CMD ["jacobid", "--health-check"]
ENTRYPOINT ["jacobid"]
