FROM python:3.11-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1 PIP_ROOT_USER_ACTION=ignore
WORKDIR /source

COPY pyproject.toml constraints.txt ./
RUN pip install --constraint constraints.txt pip \
    && pip install --constraint constraints.txt --group build

# The build tools stay in this stage: the product goes to an environment of its own.
COPY . .
RUN pip wheel --no-build-isolation --no-deps --wheel-dir /wheel . \
    && python -m venv --without-pip /opt/stresscube \
    && pip --python /opt/stresscube install --constraint constraints.txt /wheel/*.whl


FROM python:3.11-slim
RUN useradd --uid 10001 --user-group --create-home stresscube \
    && install -d -o stresscube -g stresscube /data /cache
COPY --from=build /opt/stresscube /opt/stresscube

# The code is read-only for this user, so numba keeps its compiled kernels elsewhere. It compiles them
# on first use, since they are made for the processor that runs them.
ENV PATH=/opt/stresscube/bin:$PATH \
    PYTHONUNBUFFERED=1 \
    NUMBA_CACHE_DIR=/cache \
    STRESSCUBE_DATA_DIR=/data
USER 10001:10001
WORKDIR /data
VOLUME /data /cache
EXPOSE 8000

HEALTHCHECK --interval=15s --timeout=5s --start-period=120s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/api/v1/ready'); raise SystemExit(c.getresponse().status != 200)"]
ENTRYPOINT ["stresscube"]
CMD ["serve", "--host", "0.0.0.0"]
