"""A Dask scheduler that someone else has started, and will stop."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path

from distributed import Client, Security

from bvd_conf.schema.cluster import External

from .workers import ClusterError, Workers, close_quietly


@contextlib.contextmanager
def start(settings: External) -> Iterator[Workers]:
    address = settings.address or _address_in(Path(str(settings.scheduler_file)).expanduser())
    security = None
    if settings.tls_ca_file:
        security = Security(
            require_encryption=True,
            tls_ca_file=settings.tls_ca_file,
            tls_client_cert=settings.tls_cert,
            tls_client_key=settings.tls_key,
        )
    try:
        client = Client(
            address, security=security, timeout=settings.startup_timeout, set_as_default=False
        )
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise ClusterError(
            f"cannot reach a Dask scheduler at {address}: {error}. Check that it runs, and for "
            "tls:// the keys in cluster.tls_ca_file, cluster.tls_cert and cluster.tls_key"
        ) from None
    try:
        yield Workers(client, settings.startup_timeout, lambda: f"Start workers for {address}.")
    finally:
        close_quietly(client)


def _address_in(file: Path) -> str:
    try:
        return str(json.loads(file.read_text())["address"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ClusterError(f"cluster.scheduler_file: no address in {file} ({error})") from None
