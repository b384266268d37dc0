FROM python:3.11-slim-bookworm AS build
RUN python -m venv /opt/msconfirm
COPY requirements.txt /source/
RUN /opt/msconfirm/bin/pip install --no-cache-dir -r /source/requirements.txt
COPY . /source
RUN /opt/msconfirm/bin/pip install --no-cache-dir --no-deps /source

FROM python:3.11-slim-bookworm
RUN useradd --create-home --uid 10001 msconfirm && install -d -o msconfirm -g msconfirm -m 700 /data /backup /conversions
COPY --from=build /opt/msconfirm /opt/msconfirm
ENV PATH=/opt/msconfirm/bin:$PATH MSCONFIRM_DATA=/data PYTHONUNBUFFERED=1 OPENBLAS_NUM_THREADS=1
USER 10001
WORKDIR /home/msconfirm
EXPOSE 8000
CMD ["msconfirm", "serve", "--host", "0.0.0.0"]
