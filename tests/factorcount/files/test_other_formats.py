"""MATLAB, R, ods, markup and packed files, and the limits on each."""

import bz2
import gzip
import io
import lzma
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata
from scipy.io import savemat

from factorcount import InputError, read_panel
from factorcount.reading import size

OFFICE = "urn:oasis:names:tc:opendocument:xmlns"


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def ods(rows):
    content = (
        f'<office:document-content xmlns:office="{OFFICE}:office:1.0" '
        f'xmlns:table="{OFFICE}:table:1.0">'
        f'<office:body><office:spreadsheet><table:table table:name="a">{rows}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped(
        **{"mimetype": kind, "content.xml": content, "META-INF/manifest.xml": "<manifest/>"}
    )


def test_ods(truth, read, check):
    def cell(x):
        return (
            f'<table:table-cell office:value-type="float" office:value="{x}"/>'
            if x == x
            else "<table:table-cell/>"
        )

    rows = "".join(
        f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in truth.to_numpy()
    )
    padding = (
        '<table:table-row table:number-rows-repeated="1000000">'
        "<table:table-cell/></table:table-row>"
    )
    check(read(ods(rows + padding), "panel.ods"), names=False, months=False)
    huge = cell(1).replace("/>", ' table:number-columns-repeated="16000"/>')
    with pytest.raises(InputError, match="too large"):
        read(ods(f'<table:table-row table:number-rows-repeated="1000000">{huge}</table:table-row>'))


def test_matlab(truth, tmp_path, check, monkeypatch):
    path, days = tmp_path / "panel.mat", truth.index.map(pd.Timestamp.toordinal) + 366
    variables = {
        "small": np.eye(3),
        "X": truth.to_numpy(),
        "dates": days.to_numpy(),
        "names": truth.columns.to_numpy(object),
    }
    for content in (variables, {"study": variables}):
        savemat(path, content, do_compression=True)
        check(read_panel(path))
    savemat(path, {"X": truth.to_numpy()}, format="4")
    check(read_panel(path), names=False, months=False)
    savemat(path, {"X": np.zeros((1000, 1000))}, do_compression=True)
    monkeypatch.setattr(size, "MAX_FILE_BYTES", 10**6)
    with pytest.raises(InputError, match="too large"):
        read_panel(path)


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_r(truth, tmp_path, check, compression):
    frame = truth.reset_index().assign(date=truth.index.strftime("%Y-%m-%d").astype(object))
    frame = frame.set_axis(frame.columns.astype(object), axis=1)
    rdata.write_rds(tmp_path / "panel.rds", frame, compression=compression)
    check(read_panel(tmp_path / "panel.rds"))
    rdata.write_rda(
        tmp_path / "panel.rda", {"k": 3, "study": {"X": truth.to_numpy()}}, compression=compression
    )
    check(read_panel(tmp_path / "panel.rda"), names=False, months=False)


def test_html_and_excels_xml_under_the_name_xls(truth, read, check):
    check(
        read(
            f"<html><body><p>Title</p>{truth.to_html(float_format=str)}</body></html>", "panel.xls"
        )
    )
    rows = [line.split(",") for line in truth.to_csv().splitlines()]
    cells = (
        "".join(f'<Cell ss:Index="{j}"><Data>{c}</Data></Cell>' for j, c in enumerate(row, 1) if c)
        for row in rows
    )
    check(
        read(
            f"<?xml?><Workbook><Table><Row>{'</Row><Row>'.join(cells)}</Row></Table></Workbook>",
            "panel.xls",
        )
    )


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped(a=data)]
)
def test_any_format_may_be_packed_within_the_limit(truth, read, check, monkeypatch, pack):
    truth.to_excel(book := io.BytesIO(), engine="openpyxl")
    for data in (truth.to_csv().encode(), book.getvalue(), truth.to_parquet()):
        check(read(pack(data)))
    monkeypatch.setattr(size, "MAX_FILE_BYTES", 10**5)
    with pytest.raises(InputError, match="too large"):
        read(pack(b"1,2\n" * 10**5))


@pytest.mark.parametrize(
    "start", [b"MATLAB 5.0 MAT-file" + b" " * 200, b"RDX3\nX\n", b"\xd0\xcf\x11\xe0", b"BZh9"]
)
def test_a_damaged_file_is_bad_input(read, start):
    with pytest.raises(InputError, match="cannot be read"):
        read(start + b"\x01\x02")
