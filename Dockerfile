FROM python:3.12-slim AS build
WORKDIR /source
RUN python -m venv /opt/windram
COPY requirements/run.txt requirements/run.txt
RUN /opt/windram/bin/pip install --no-cache-dir -r requirements/run.txt
COPY pyproject.toml README.md ./
COPY migrations migrations
COPY service service
RUN /opt/windram/bin/pip install --no-cache-dir --no-deps .

FROM python:3.12-slim
RUN useradd --create-home --uid 10001 windram \
    && mkdir /home/windram/.cache \
    && chown windram /home/windram/.cache
COPY --from=build /opt/windram /opt/windram
ENV PATH=/opt/windram/bin:$PATH
USER 10001
# The SQLite file goes here when no database is set, and compiled kernels go to .cache.
WORKDIR /home/windram
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=180s \
    CMD ["python", "-c", "import http.client as h, sys; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/health'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["windram"]
# Listening beyond loopback needs a key: set WINDRAM_API_KEY.
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
