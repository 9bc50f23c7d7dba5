"""Files that resemble a simpler kind load rightly, or say what they are."""

import pytest
from format_samples import doubted, read, refused

pytestmark = pytest.mark.filterwarnings("error")

NODES = "".join(f"{node}\t{7000 + 13 * node}\t{18000 + 9 * node}\n" for node in range(1, 41))


def test_tiles_that_tiled_exported(tmp_path):
    text = "-1,7,-1,0\n-1,7,12,-1\n-1,-1,-1,-1\n"
    refused(
        tmp_path, "a.csv", text, "walls='-1', but in Tiled's export -1 is no tile", format="grid"
    )
    assert read(tmp_path, "a.csv", text, walls="7") == [[1, 0, 1, 1], [1, 0, 1, 1], [1, 1, 1, 1]]
    assert read(tmp_path, "a.csv", text, walls="-1")[1] == [0, 7, 12, 0]
    refused(tmp_path, "a.csv", text.replace("12", "-2"), "line 2: .*at least 0", walls="7")


def test_a_map_with_symbols_of_its_own(tmp_path):
    text = "type octile\nheight 2\nwidth 3\nmap\nE@S\n*T.\n"
    refused(tmp_path, "a.map", text, "line 5: unknown terrain 'E'.*walls=")
    assert read(tmp_path, "a.map", text, walls="@") == [[1, 0, 1], [1, 1, 1]]
    assert read(tmp_path, "a.map", text, walls="@T*") == [[1, 0, 1], [0, 0, 1]]


@pytest.mark.parametrize("comment", ["# the upper part", "# top", "// a note", "% a note"])
def test_comments_among_the_rows_of_a_drawing(tmp_path, comment):
    text = f"{comment}\n\n{comment}\n00100\n{comment}\n00000\n{comment}\n"
    assert read(tmp_path, "a.txt", text, walls="1") == [[1, 1, 0, 1, 1], [1] * 5]


def test_a_row_that_spells_a_word_is_no_comment(tmp_path):
    text = "# a small room\n#######\n# key #\n#######\n"
    assert read(tmp_path, "a.txt", text, walls="#") == [[0] * 7, [0, 1, 1, 1, 1, 1, 0], [0] * 7]


@pytest.mark.parametrize(
    "header", ["node\tX\tY", "id\tlon\tlat", "Name\tx_coord\ty_coord", "Latitude\tLongitude\tid"]
)
def test_a_table_of_nodes_is_no_graph(tmp_path, header):
    refused(tmp_path, "a.tntp", f"{header}\n{NODES}", "line 1: .*places of nodes.*source=")
    assert len(read(tmp_path, "a.tntp", f"{header}\n{NODES}", source=0, target=1, weight=2)) == 80


def test_a_table_of_nodes_without_a_header(tmp_path):
    assert len(doubted(tmp_path, "a.txt", NODES, "may be a table of nodes.*source=")) == 80


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "<NUMBER OF ZONES> 1\t\n<END OF METADATA>\n~\tinit_node\tterm_node\t;\n\t1\t2\t;\n",
            "TNTP",
        ),
        ("c places\np aux sp co 1\nv 1 70 180\n", "DIMACS file of coordinates"),
    ],
)
def test_files_that_are_not_read_are_named(tmp_path, text, message):
    refused(tmp_path, "network.txt", text, message, walls="1")
