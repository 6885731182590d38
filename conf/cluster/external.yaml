kind: external
address: null             # of a running Dask scheduler, such as tls://head:8786
scheduler_file: null      # or the file that it wrote
tls_ca_file: null
tls_cert: null
tls_key: null
startup_timeout: 30       # seconds without a scheduler or any worker
