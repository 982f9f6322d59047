"""What --fix must leave as it was."""

import bz2
import gzip
import lzma
import os
import re
import shutil
import signal
import stat
import struct
import subprocess

import pytest

from tests.helpers import (
    ANN,
    COMMAND,
    GOOD,
    PSF,
    WITH_WARNING,
    limit_file_size,
    many_rows,
    plain,
)

UNFIXED = plain(WITH_WARNING).encode()
FIXED = plain(GOOD).encode()
KILLER = """
    import os, signal
    from pfflint import Header, rule

    @rule("LAB001", "error")
    def killer(header: Header):
        if any(name.endswith(".tmp") for name in os.listdir()):
            os.kill(os.getpid(), signal.{name})
"""


def list_names(folder):
    return sorted(path.name for path in folder.path.iterdir())


def test_every_other_byte_is_kept(folder):
    content = b"#ANN\tref\tK\xf6ln\r\n\n SYN \t1 :x:1-10\t1:x:1-10, %b \r  \nSYN\t2:x:1-5\t"
    path = folder.write("a.pff", content % b"5=5=")
    folder.run("--fix")
    assert path.read_bytes() == content % b"10="


def test_a_symlink_and_the_permissions_are_kept(folder):
    target = folder.write("store/data", UNFIXED)
    target.chmod(0o640)
    (folder.path / "a.pff").symlink_to("store/data")
    folder.run("--fix", "a.pff")
    assert (folder.path / "a.pff").is_symlink()
    assert target.read_bytes() == FIXED
    assert stat.S_IMODE(target.stat().st_mode) == 0o640


def test_a_file_with_nothing_to_fix_is_not_rewritten(folder):
    path = folder.write("a.pff", GOOD)
    before = path.stat()
    folder.run("--fix")
    assert path.stat().st_ino == before.st_ino
    assert path.stat().st_mtime_ns == before.st_mtime_ns


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_the_compression_is_kept(folder, module):
    path = folder.write("a.pff", module.compress(UNFIXED))
    folder.run("--fix")
    assert module.decompress(path.read_bytes()) == FIXED


@pytest.mark.skipif(not shutil.which("tabix"), reason="needs tabix and bgzip")
def test_bgzip_stays_what_tabix_can_index(folder):
    row = "1⇥{0}1⇥{0}5⇥MERASYN{0}⇥ref⇥.⇥.⇥.⇥1:{0}1-{0}5,{1}⇥.\n"
    folder.write("a.psf", PSF + "".join(row.format(number, "2=3=") for number in range(1, 3000)))
    subprocess.run(["bgzip", "a.psf"], cwd=folder.path, check=True)
    assert folder.run("--fix", "--strict").status == 0
    subprocess.run(["tabix", "-s1", "-b2", "-e3", "a.psf.gz"], cwd=folder.path, check=True)
    fetched = subprocess.check_output(["tabix", "a.psf.gz", "1:29002-29003"], cwd=folder.path, text=True)
    assert fetched == plain(row.format(2900, "5="))


@pytest.mark.parametrize(
    "content",
    [gzip.compress(UNFIXED)[:-4], UNFIXED + b"#ANN\tother\nSYN\t1:x:1-5\n"],
    ids=["cut off", "two headers"],
)
def test_a_file_that_was_not_read_to_its_end_is_not_rewritten(folder, content):
    path = folder.write("a.pff", content)
    assert folder.run("--fix", "--unsafe-fixes").status == 1
    assert path.read_bytes() == content


def test_a_full_disk_leaves_the_original(folder):
    text = ANN + many_rows(500, "5=5=")
    folder.write("a.pff", text)
    run = folder.run("--fix", preexec_fn=limit_file_size(4096))
    assert run.status == 2
    assert folder.read("a.pff") == text
    assert list_names(folder) == ["a.pff"]
    assert "cannot fix it, so it is unchanged" in run.err


@pytest.mark.parametrize(
    ("name", "status", "drafts"), [("SIGKILL", -signal.SIGKILL, 1), ("SIGTERM", 143, 0), ("SIGHUP", 129, 0)]
)
def test_a_kill_leaves_the_original(folder, name, status, drafts):
    path = folder.write("a.pff", UNFIXED)
    folder.write("killer.py", KILLER.format(name=name))
    assert folder.run("--fix", "--plugin", "killer.py", command=COMMAND).status == status
    assert path.read_bytes() == UNFIXED
    assert len(list(folder.path.glob(".*.tmp"))) == drafts


def test_a_read_only_file_is_not_rewritten_even_by_root(folder):
    folder.write("a.pff", WITH_WARNING).chmod(0o444)
    run = folder.run("--fix")
    assert run.status == 2
    assert folder.read("a.pff") == WITH_WARNING
    assert "read-only" in run.err


def test_under_nohup_a_lost_connection_does_not_stop_the_fix(folder):
    path = folder.write("a.pff", UNFIXED)
    folder.write("killer.py", KILLER.format(name="SIGHUP"))
    assert folder.run("--fix", "--plugin", "killer.py", command=["nohup", *COMMAND]).status == 0
    assert path.read_bytes() == FIXED


def acl_for(user):
    """Return an ACL by which the owner and this user may read and write, and the group may not."""
    nobody = 2**32 - 1
    entries = [(1, 6, nobody), (2, 6, user), (4, 0, nobody), (16, 6, nobody), (32, 0, nobody)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)


@pytest.mark.parametrize("attributes", [{}, {"system.posix_acl_access": acl_for(4321), "user.run": b"7"}])
def test_the_acl_and_the_attributes_are_kept_and_none_is_inherited(folder, attributes):
    def access():
        return path.stat().st_mode, {name: os.getxattr(path, name) for name in os.listxattr(path)}

    path = folder.write("a.pff", UNFIXED)
    try:
        os.setxattr(folder.path, "system.posix_acl_default", acl_for(1234))
        for name, value in attributes.items():
            os.setxattr(path, name, value)
    except (AttributeError, OSError):
        pytest.skip("needs a file system with ACLs")
    before = access()
    folder.run("--fix")
    assert path.read_bytes() == FIXED
    assert access() == before


@pytest.mark.parametrize(
    ("flag", "index"), [("--fix", "a.pff.gz.tbi"), ("--fix-to=b.pff.gz", "b.pff.gz.csi")]
)
def test_an_index_that_becomes_stale_is_named(folder, flag, index):
    folder.write("a.pff.gz", gzip.compress(UNFIXED))
    folder.write("a.pff.gz.tbi", "")
    folder.write("b.pff.gz.csi", "")
    assert re.findall(r"the index (\S+)", folder.run("a.pff.gz", flag).err) == [index]
