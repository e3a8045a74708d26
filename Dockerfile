# Debian 12 can be the base too. Nothing of it is in the result but the
# libraries that platen links and the time zones.
ARG BASE=debian:trixie-slim

FROM ${BASE} AS build
WORKDIR /source
COPY config/make/packages.sh config/make/
RUN config/make/packages.sh build && apt-get install -qq -y --no-install-recommends make
COPY Makefile ./
COPY config/make config/make
COPY engine engine
COPY server server
COPY templates templates
ARG JOBS
RUN make -s -j"${JOBS:-$(nproc)}" build/platen
COPY docker/collect.sh docker/
RUN docker/collect.sh build/platen /image
COPY templates /image/templates
RUN chmod -R a+rX /image

FROM scratch
COPY --from=build /image /
# /dev/shm can be written even when the root is read-only. It holds 64 MiB by default.
ENV PATH=/usr/bin \
    PLATEN_LISTEN=0.0.0.0:8080 \
    PLATEN_TEMPLATES=/templates \
    PLATEN_SPOOL_DIR=/dev/shm \
    PLATEN_MAX_BATCH=60MiB
USER 65532:65532
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=5s CMD ["/usr/bin/platen", "health"]
ENTRYPOINT ["/usr/bin/platen"]
CMD ["serve"]
