"""Against the server of `python -m benchmarks.s3_server pytest`."""

import itertools
import logging
import os
import socket
import uuid
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
import xarray as xr

import bvd_experiments as bvd
from benchmarks import s3_server
from bvd_experiments.storage import bucket, folder_at, retries
from bvd_experiments.storage.s3 import NoAnswerError
from bvd_experiments.store.lock import check_driver, driving
from tests.helpers import SMALL, command, made_up, need, store_of

STUDY = *SMALL, "scenario=[1,3]", "days=11000", "log_interval=500"
RELEASED = Path(__file__).parent / "released"


@pytest.fixture
def s3():
    """The address of a folder of this test's own."""
    need("BVD_S3_PORT" in os.environ, "no S3 server is running")
    with s3_server.as_its_user(int(os.environ["BVD_S3_PORT"])):
        yield f"s3://{s3_server.BUCKET}/{uuid.uuid4().hex}"


def upload(path, address):
    source, target = folder_at(path), folder_at(address)
    target.each(lambda name: target.write(name, source.read(name)), source.names())
    return address


def test_a_study_runs_grows_and_mends_there_and_keeps_no_credential(s3, capsys, caplog):
    caplog.set_level(logging.DEBUG)
    expected, out = store_of("s", [*STUDY, "seed=[1,2,3]"]).load(), f"{s3}/a b.zarr"
    first = bvd.run(*STUDY, "seed=[1]", f"out={out}", "cluster.workers=1")
    xr.testing.assert_equal(first.load(), expected.sel(seed=[1]))
    store = folder_at(out)
    chunk = store.read("births/c.0.0.0")
    store.write("births/c.0.0.0", chunk[:20] + bytes([chunk[20] ^ 1]) + chunk[21:])
    assert "2 runs count as missing" in bvd.open_study(out).attrs["damage"]
    grown = bvd.run(*STUDY, "seed=[1,2,3]", f"out={out}", "cluster.workers=2")
    xr.testing.assert_identical(grown.load(), expected)
    xr.testing.assert_equal(xr.open_zarr(out).load(), expected)
    assert all(name.startswith("a b.zarr/") for name in folder_at(s3).names())
    assert not Path("s3:").exists()
    said = [caplog.text, *capsys.readouterr(), *(str(store.read(n)) for n in store.names())]
    assert not any(word in text for word in (s3_server.KEY, s3_server.SECRET) for text in said)


def test_merging_goes_to_and_from_it_and_takes_its_older_stores_and_archives(s3):
    zipfile.ZipFile(RELEASED / "format-2-germany.zip").extractall()
    expected = bvd.open_study("study.zarr").load()
    folder_at(s3).write("study.zip", (RELEASED / "format-2-germany.zip").read_bytes())
    sources = [upload("study.zarr", f"{s3}/study"), f"{s3}/study.zip"]
    xr.testing.assert_equal(bvd.merge(sources, f"{s3}/all").load(), expected)
    with pytest.raises(bvd.InputError, match="exists"):
        bvd.merge(["study.zarr"], f"{s3}/all")
    xr.testing.assert_equal(bvd.merge([f"{s3}/all"], "back").load(), expected)


def test_the_commands_read_a_study_there_and_write_other_files_here(s3, capsys):
    zipfile.ZipFile(RELEASED / "format-2-germany.zip").extractall()
    store = upload("study.zarr", f"{s3}/study.zarr")
    assert command(capsys, "summary", store) == command(capsys, "summary", "study.zarr")
    replay = "replay", store, "--scenario", "stop", "--seed", 1, "--to-day", 73
    assert command(capsys, *replay)[0] == 0
    code, printed = command(capsys, "merge", "study.zarr", "-o", f"{s3}/all")
    assert code == 0 and f"Wrote {s3}/all" in printed
    for words in (*replay, "-o"), ("report", store, "--figures"), ("summary", store, "--csv"):
        code, printed = command(capsys, *words, f"{s3}/other")
        assert code == 2 and "only stores and fits" in printed
    assert not Path("s3:").exists()


@pytest.mark.thorough
def test_a_fit_is_made_there_and_run_with(s3, capsys):
    zipfile.ZipFile(RELEASED / "fit-1.zip").extractall()
    few = {"waves": [16], "predictive_runs": 8}
    out = f"{s3}/fit.zarr"
    fit = bvd.calibrate(config_dir=".", calibration=few, out=out, cluster={"workers": 1})
    assert fit.encoding["source"] == out
    assert all(name.startswith("fit.zarr/") for name in folder_at(s3).names())
    assert command(capsys, "report", out)[0] == 0
    for posterior in fit, out:
        assert "5 runs" in bvd.run(config_dir=".", posterior=posterior, dry_run=True)


def test_of_drivers_that_start_together_one_gets_the_store(s3, monkeypatch):
    monkeypatch.setattr(bucket, "LEASE_SECONDS", 10)
    start, end = Barrier(4), Barrier(4)

    def drive(_):
        start.wait()
        try:
            with driving(s3) as token:
                end.wait(60)
                check_driver(folder_at(s3), token)
                return "held"
        except bvd.InputError as error:
            end.wait(60)
            return str(error)

    ends = list(ThreadPoolExecutor(4).map(drive, range(4)))
    assert ends.count("held") == 1 and sum("in use by another bvd" in end for end in ends) == 3
    assert folder_at(s3).holder() == ""


def test_a_dead_drivers_lease_lapses_and_its_workers_cannot_write(s3, monkeypatch):
    monkeypatch.setattr(bucket, "LEASE_SECONDS", 1)
    folder_at(s3).write(".s.driver", b"dead")
    check_driver(store := folder_at(f"{s3}/s"), "dead")
    with driving(store), pytest.raises(bvd.BvdError, match="no longer"):
        check_driver(store, "dead")


def test_a_driver_outlasts_lost_answers(s3, monkeypatch):
    expected = store_of("s", [*STUDY, "seed=[1]"], lambda _, spec: made_up(spec, births=2)).load()
    ask, calls = bucket.request, itertools.count()

    def unsteady(*given, **arguments):
        answer = ask(*given, **arguments)
        if bucket._held and next(calls) % 5 == 0:
            raise NoAnswerError
        return answer

    monkeypatch.setattr(retries, "PAUSES", (0,) * 20)
    monkeypatch.setattr(bucket, "request", unsteady)
    xr.testing.assert_equal(bvd.merge(["s"], s3).load(), expected)
    assert next(calls) > 100


@pytest.mark.parametrize("cut_at", range(1, 12))
def test_a_replacement_that_is_cut_short_leaves_one_whole(s3, monkeypatch, cut_at):
    store, ask, changes = folder_at(f"{s3}/s"), bucket.request, []
    old, new = {"top": b"old", "a/old": b"old"}, {"top": b"new", "a/new": b"new"}
    store.each(lambda name: store.write(name, old[name]), old)

    def dying(address, operation, **arguments):
        if operation[:3] in ("put", "cop", "del") and ".driver" not in arguments["Key"]:
            changes.append(operation)
            if len(changes) >= cut_at:
                raise SystemExit
        return ask(address, operation, **arguments)

    with monkeypatch.context() as patch, driving(store):
        patch.setattr(bucket, "request", dying)
        try:
            with store.replaced() as draft:
                draft.each(lambda name: draft.write(name, new[name]), new)
        except SystemExit:
            assert cut_at < 11
    with driving(store):
        assert {name: store.read(name) for name in store.names()} == (old if cut_at < 4 else new)


@pytest.mark.parametrize(
    ("variable", "value", "named"),
    [
        ("AWS_SECRET_ACCESS_KEY", "wrong-hush", "SignatureDoesNotMatch"),
        ("AWS_ACCESS_KEY_ID", "hush", "InvalidAccessKeyId"),
        ("AWS_ACCESS_KEY_ID", "", "NoCredentialsError"),
        ("AWS_ACCESS_KEY_ID", "hush\nhush", "AWS_"),
        ("AWS_PROFILE", "unknown", "ProfileNotFound"),
        ("AWS_ENDPOINT_URL", "hush", "AWS_ENDPOINT_URL"),
        ("AWS_ENDPOINT_URL", "http://me:hush@127.0.0.1:{closed}", "does not answer"),
    ],
)
def test_a_refusal_names_its_cause_and_no_credential(s3, variable, value, named):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        os.environ[variable] = value.format(closed=closed.getsockname()[1])
        os.environ["AWS_MAX_ATTEMPTS"] = "1"
        with pytest.raises(bvd.BvdError, match=named) as raised:
            bvd.open_study(s3)
    assert "hush" not in str(raised.value) and "damaged" not in str(raised.value)


def test_a_missing_bucket_or_store_is_named(s3):
    with pytest.raises(bvd.InputError, match="no such store"):
        bvd.open_study(s3)
    with pytest.raises(bvd.InputError, match="create the bucket first"):
        bvd.run(*STUDY, "out=s3://no-such-bucket/s")


@pytest.mark.parametrize(
    "address",
    ["s3://key:hush@b/s", "s3://key:hu/hush@b/s", "s3://b/s?hush", "s3://b/", "gs://hush/s"],
)
def test_other_addresses_are_refused_without_being_repeated(address):
    with pytest.raises(bvd.InputError, match="s3://BUCKET/NAME") as raised:
        folder_at(address)
    assert "hush" not in str(raised.value)
