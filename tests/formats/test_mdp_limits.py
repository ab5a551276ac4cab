"""Past a limit, a model is refused before the memory for it is taken."""

import subprocess
import sys
import zipfile

import numpy as np
import pytest
from scipy import sparse

from pzrl_ref.errors import LimitError
from theory_checks.formats import read_mdp, to_mdp

HEAD = "state,action,next_state,probability,reward\n"
# Allows 60 MB beyond what the imports took, and prints each file's refusal.
UNDER_A_CAP = """
import resource, sys
from pzrl_ref.errors import LimitError
from theory_checks.formats import read_mdp
taken = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (taken + 60_000_000,) * 2)
for path in sys.argv[1:]:
    try:
        read_mdp(path)
    except LimitError as error:
        print(error)
"""


def write_zeros(path, descr="<f8", megabytes=0, **shapes):
    """A compressed archive whose headers promise these shapes."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, shape in shapes.items():
            with archive.open(f"{name}.npy", "w") as file:
                header = {"descr": descr, "fortran_order": False, "shape": shape}
                np.lib.format.write_array_header_1_0(file, header)
                file.write(bytes(megabytes * 1_000_000))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is set through Linux's /proc")
def test_files_past_a_limit_are_refused_under_a_memory_cap(tmp_path):
    texts = {
        "states.csv": HEAD + "".join(f"{s},go,{s},1,0\n" for s in range(50_000)),
        "actions.csv": HEAD + "".join(f"0,{a},0,1,0\n" for a in range(1001)),
        "entries.csv": HEAD + "".join(f"{s},{s % 21},0,1,0\n" for s in range(1000)),
        "line.csv": HEAD + "," * 8_000_000,
        "name.csv": HEAD + "x" * 201 + ",a,b,1,0\n",
        "states.json": '{"P": [[[' + "0.5," * 3_000_000 + "0]]]}",
        "lists.json": '{"R": [' + "[]," * 3_000_000 + "[]]}",
        "deep.json": '{"P": ' + "[" * 200_000,
        "nested.json": '{"P": [[[[1]]]], "R": [0]}',
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    with (tmp_path / "long.json").open("wb") as file:
        file.truncate(500_000_001)
    write_zeros(tmp_path / "states.npz", megabytes=72, P=(3000, 1, 3000))
    write_zeros(tmp_path / "rewards.npz", P=(2000, 5, 2000), R=(10**6, 10**6))
    write_zeros(tmp_path / "strings.npz", "<U100000000", P=(2, 1, 2))
    write_zeros(tmp_path / "allowed.npz", P=(2000, 5, 2000))
    expected = {
        "states.csv": "states; the limit is 2,000",
        "actions.csv": "actions; the limit is 1,000",
        "entries.csv": "the limit is 20,000,000",
        "line.csv": "line 2 is over 10,000 characters",
        "name.csv": "over 200 characters",
        "states.json": "states; the limit is 2,000",
        "lists.json": "2,000,000 lists",
        "deep.json": "nested too deeply",
        "nested.json": "nested more than 3 deep",
        "long.json": "the limit is 500,000,000",
        "states.npz": "states; the limit is 2,000",
        "rewards.npz": "R has shape (1000000, 1000000)",
        "strings.npz": "500,000,000 bytes",
        "allowed.npz": "not enough memory",
    }
    command = [sys.executable, "-c", UNDER_A_CAP, *expected]
    lines = subprocess.check_output(command, cwd=tmp_path, text=True, timeout=120).splitlines()
    for line, (name, message) in zip(lines, expected.items(), strict=True):
        assert line.startswith(name)
        assert message in line


@pytest.mark.parametrize("quote", ["", '"'], ids=["split in bulk", "split row by row"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_the_limit_on_a_line_is_exact(tmp_path, quote, place):
    path, lines = tmp_path / "model.csv", [HEAD.strip(), f"{quote}a{quote},x,b,1,0", "b,x,a,1,4"]

    def read(length):
        padded = [line.ljust(length * (i == place)) for i, line in enumerate(lines)]
        path.write_text("\n".join(padded) + "\n")
        return read_mdp(path).mdp

    assert read(10_000).R.tolist() == [[0], [4]]
    with pytest.raises(LimitError, match=f"line {place + 1} is over 10,000 characters"):
        read(10_001)


def test_a_row_of_a_matrix_may_be_longer(tmp_path):
    path = tmp_path / "chain.csv"
    path.write_text("0.5,0.5".ljust(100_000) + "\n1,0\n")
    assert read_mdp(path).mdp.n_states == 2
    path.write_text("0.5,0.5".ljust(100_001) + "\n1,0\n")
    with pytest.raises(LimitError, match="line 1 is over 100,000 characters"):
        read_mdp(path)


@pytest.mark.parametrize("field", ["R", "cost"])
def test_the_limit_on_a_reward_is_exact(field):
    assert abs(to_mdp([[1]], **{field: [-1e100]}).mdp.optimum.gain) == 1e100
    with pytest.raises(LimitError, match=r"of size 1.1e\+100; the limit is 1e\+100"):
        to_mdp([[1]], **{field: [-1.1e100]})


def test_python_values_past_a_limit_are_refused():
    endless = []
    endless.append(endless)
    huge = sparse.coo_array((10**6, 10**6))
    for kernel, options in [
        (endless, {}),
        ([huge], {}),
        (np.broadcast_to(0.0, (1000, 100, 1000)), {}),
        ([[1]], {"s_indices": [0], "a_indices": [10**9]}),
        ([[1]], {"state_coordinates": huge}),
    ]:
        with pytest.raises(LimitError):
            to_mdp(kernel, [0], **options)
