# From the project's folder: docker build -f deploy/Dockerfile -t pmatmed .
ARG BASE=python:3.11-slim-bookworm
FROM ${BASE}

WORKDIR /app
COPY requirements.txt .
RUN python3 -m venv /venv && /venv/bin/pip install --no-cache-dir -r requirements.txt
COPY app.py .
COPY .streamlit .streamlit
COPY pages pages
COPY sample_data sample_data
COPY pmatmed pmatmed
RUN /venv/bin/python -m compileall -q pmatmed && useradd --create-home --uid 10001 pmatmed

USER 10001
ENV PATH=/venv/bin:$PATH STREAMLIT_SERVER_MAX_UPLOAD_SIZE=20
EXPOSE 8501
COPY deploy/health.py .
HEALTHCHECK --interval=15s --timeout=5s --start-period=30s CMD ["python", "health.py"]
CMD ["python", "-m", "pmatmed", "app", "--host", "0.0.0.0", "--port", "8501", "--headless"]
