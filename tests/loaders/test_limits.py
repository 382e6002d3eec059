import gzip
import io
import json
import subprocess
import sys
import zipfile

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from vouchrank.loaders import limits

HEADER = "endorser,endorsee,skill\n"
MIB = 2**20
ENTITIES = '<!DOCTYPE posts [<!ENTITY e0 "laugh">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
)

UNDER_A_CAP = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2_000_000_000, 2_000_000_000))
from vouchrank.errors import InputError
from vouchrank.loaders.reading import read_network
messages = {}
for name in sys.argv[1:]:
    try:
        messages[name] = str(read_network([name]).describe())
    except InputError as error:
        messages[name] = str(error)
print(json.dumps(messages))
"""


@pytest.mark.parametrize(
    ("table", "most"),
    [(HEADER + "{},b,Go", 1000), (HEADER + "a,b,{}", 500), ("member,name\na,{}", 1000)],
)
def test_text_is_read_up_to_its_limit_and_no_further(read, refusal, table, most):
    assert read(table.format("é" * most)).reports[0].kept == 1
    message = refusal(table.format("é" * (most + 1)))
    assert f"has {most + 1:,} characters and the limit is {most:,}" in message
    assert len(message) < 300


def test_a_line_is_read_up_to_its_limit_and_no_further(read, refusal):
    table = "member,name,note\na,A,{}\nb,B,\n"
    assert len(read(table.format("x" * (4 * MIB - 4))).members) == 2
    assert "line 2: the line is longer than 4 MiB" in refusal(table.format("x" * (4 * MIB - 3)))


def test_archives_nest_five_deep(read, refusal):
    data = b"member\na\n"
    for _ in range(5):
        data = gzip.compress(data)
    assert len(read(data).members) == 1
    assert "nested more than 5 deep" in refusal(gzip.compress(data))


def test_the_archives_inside_an_archive_share_its_allowance(refusal, save, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_FREE_BYTES", MIB)
    inner = save.zip({"part.csv": "member\n" + "a\n" * 300_000})
    assert "it expands to over 1 MiB" in refusal(save.zip({"1.zip": inner, "2.zip": inner}))


def test_a_7z_archive_has_the_same_allowance(refusal, save, monkeypatch):
    monkeypatch.setattr(limits, "ARCHIVE_FREE_BYTES", MIB)
    assert "it expands to over 1 MiB" in refusal(save.seven_zip({"a.csv": bytes(2 * MIB)}))


def test_a_huge_group_of_synonyms_is_refused(refusal, monkeypatch):
    monkeypatch.setattr(limits, "DERIVED_IMPLICATIONS", 50)
    tags = [f"tag{number}" for number in range(10)]
    table = "alias,skill\n" + "".join(f"{tag},one\n" for tag in tags)
    assert "over 50 implications" in refusal(table, known=tags)


def repeated(start, filler, mebibytes):
    """A gzip file of many members, which is quick to make."""
    return gzip.compress(start.encode()) + gzip.compress(filler * MIB) * mebibytes


def swollen_zip(*names):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name in names:
            archive.writestr(name, "x")
        archive.filelist[0].file_size = 10**11
    return output.getvalue()


def far_corner():
    with xlsxwriter.Workbook(output := io.BytesIO()) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "member")
        sheet.write("XFD1048576", "x")
    return output.getvalue()


def swollen_parquet(in_lists):
    cells = pa.DictionaryArray.from_arrays(pa.repeat(0, 100_000), ["x" * 100_000])
    column = pa.ListArray.from_arrays(range(100_001), cells) if in_lists else cells
    pq.write_table(pa.table({"member": column}), output := io.BytesIO())
    return output.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory cap")
@pytest.mark.slow
def test_each_excess_is_refused_by_name_in_two_gigabytes(tmp_path, save):
    cases = {
        "endless.gz": (repeated(HEADER, b"0", 4000), "it expands to over 256 MiB"),
        "line.gz": (repeated(HEADER, b"x", 50), "line 2: the line is longer than 4 MiB"),
        "blank.gz": (repeated(HEADER, b"\n", 200), "cells, which is the limit"),
        "swollen.zip": (swollen_zip("a.csv"), "it expands to over 256 MiB"),
        "many.zip": (save.zip({str(n): "" for n in range(20_001)}), "more than 20,000 files"),
        "swollen.xlsx": (swollen_zip("xl/workbook.xml"), "it expands to over 256 MiB"),
        "corner.xlsx": (far_corner(), "delete stray cells far from the table"),
        "swollen.parquet": (swollen_parquet(False), "it expands to over 256 MiB"),
        "lists.parquet": (swollen_parquet(True), "it expands to over 256 MiB"),
        "wide.csv": ("member,name" + ",x" * 20_000, "20,002 columns and the limit is 20,000"),
        "quotes.csv": (HEADER + 'a,b,"Go" "x\n' * 2000, "too many quotes are opened"),
        "deep.json": ("[" * 100_000, "nested too deeply"),
        "entities.xml": (f'{ENTITIES}<posts><row Tags="&e10;"/></posts>', "entities are refused"),
        "external.xml": ('<!DOCTYPE posts SYSTEM "wide.csv"><posts/>', "entities are refused"),
        "deep.xml": ("<posts>" + "<a>" * 1000, "nested more than 20 deep"),
        "long.xml": ('<posts><row Body="' + "x" * 6 * MIB, "longer than 4 MiB"),
    }
    for name, (content, _) in cases.items():
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    command = [sys.executable, "-c", UNDER_A_CAP, *cases]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    messages = json.loads(done.stdout)
    assert {name: messages[name] for name in cases if cases[name][1] not in messages[name]} == {}
