"""Text grids and edge lists."""

import numpy as np
import pytest
from format_samples import (
    ARCS,
    COSTS,
    MASK,
    SAMPLES,
    both_ways,
    doubted,
    read,
    refused,
    summary,
    write,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import fastmap

GRID = SAMPLES["costs.csv"][0]
EDGES = "source,target,weight\n1,2,2.5\n2,3,4\n3,1,7\n"
SPREADSHEET_HABITS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": lambda text: text.replace(",", "\t").replace(".", ","),
    "spaces and decimal commas": lambda text: text.replace(",", "   ").replace(".", ","),
    "bars": lambda text: text.replace(",", "|"),
    "padding": lambda text: text.replace(",", " , "),
    "commas padded with tabs": lambda text: text.replace(",", ",\t"),
    "excel hint": lambda text: "sep=;\n" + text.replace(",", ";"),
    "title": lambda text: "Level one\n\n" + text,
    "title with a comma": lambda text: "Level one, second draft\n" + text,
    "padded title": lambda text: "Level one,,,,\n,,,,\n" + text,
    "title over spaces": lambda text: "The map as of May 2020\n" + text.replace(",", " "),
    "comments": lambda text: text.replace("\n", "\n# a remark, in passing\n"),
    "empty columns": lambda text: "".join(f",{line},,\n" for line in text.split()),
    "quotes": lambda text: "".join(
        f'"{line}" \n' for line in text.replace(",", '" , "').split("\n")
    ),
    "upper case": str.upper,
}


@pytest.mark.parametrize("habit", SPREADSHEET_HABITS)
def test_tables_as_people_save_them(tmp_path, habit):
    save = SPREADSHEET_HABITS[habit]
    assert read(tmp_path, "a.csv", save(GRID)) == COSTS.tolist()
    assert read(tmp_path, "a.csv", save(EDGES)) == both_ways(ARCS)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("  #  \n ##  \n    #\n", {"delimiter": "none"}),
        ("The cellar\n\n  S.#..\n  .xX..\n  ...G#\n", {}),
        (". . # . .\n. # # . .\n. . . . #\n", {}),
        (".,.,#,.,.\n.,#,#,.,.\n.,.,.,.,#\n", {}),
        ("11011\n10011\n11110\n", {}),
        ("00100\n01100\n00001\n", {"walls": 1}),
        ("ggwgg\ngmwgg\nggggm\n", {"walls": "wm"}),
        ("0,0,-1,0,0\n0,-1.0,9,0,0\n0,0,0,0,-1\n", {"walls": "-1,9"}),
        ("1 1 inf 1 1\n1 0 Inf 1 1\nTRUE 1 1 1 FALSE\n", {}),
        (",0,1,2,3,4\n0,1,1,0,1,1\n1,1,0,0,1,1\n2,1,1,1,1,0\n", {}),
        ("0,1,2,3,4\n1,1,0,1,1\n1,0,0,1,1\n1,1,1,1,0\n", {"header": True, "format": "grid"}),
        ("A,B,C,D,E\n1,1,0,1,1\n1,0,0,1,1\n1,1,1,1,0\n", {}),
    ],
)
def test_ways_to_write_a_mask(tmp_path, text, options):
    assert read(tmp_path, "a.txt", text, **options) == MASK.tolist()


def test_a_wall_at_the_start_of_a_row_is_no_comment(tmp_path):
    expected = [[0, 0, 0], [0, 1, 0], [0, 1, 1]]
    assert read(tmp_path, "a.txt", "  ### \n  # # \n") == [[0, 0, 0], [0, 1, 0]]
    for text in "###\n# #\n#  \n", "# # #\n# . #\n# . .\n", "#,#,#\n#,1,#\n#,1,1\n":
        assert read(tmp_path, "a.txt", text) == expected


@pytest.mark.filterwarnings("ignore:.*no cell is open")
@settings(max_examples=40)
@given(
    arrays(float, st.tuples(st.integers(1, 5), st.integers(2, 6)), elements=st.floats(0, 1e9)),
    st.sampled_from(",; \t"),
)
def test_what_numpy_saves(tmp_path, costs, delimiter):
    np.savetxt(tmp_path / "a.txt", costs, delimiter=delimiter, header="made by numpy")
    assert summary(fastmap.load(tmp_path / "a.txt", format="grid")) == costs.tolist()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GRID.replace("1,0,0,4,0.5", "1,0,0,4"), "line 2: this row has 4 cells, but others have 5"),
        (GRID.replace("1,2.5,0,", "1,0,"), "line 1: this row has 4 cells"),
        (GRID.replace("3", ""), "line 3: .* an empty field"),
        (GRID.replace("3", "nan"), "line 3: .*'nan'"),
        (GRID.replace("3", "3o"), "line 3: .*'3o'"),
        (GRID.replace("3", "-1"), "line 3: .*pass walls='-1'"),
        ("..#\n.#\n...\n", "line 2: this row has 2 cells"),
        ("..#\n.~.\n", "line 2: '~' .*walls="),
        ("10\n20\n", "delimiter="),
        ("  #  \n ##  \n #  #\n", "margin or open cells"),
        (EDGES + "1,n/a,3\n", "line 5: 'n/a' does not look like .*labels='exact'"),
        (EDGES + "1,1.23E+11,3\n", "line 5: .* does not look like"),
        (EDGES + "1,2o,3\n", "line 5: '2o' does not look like"),
        ("from,road,length\nBonn,A1,2\n", "source= and target="),
        ("0,1,2,3,4\n" + GRID, "line 1: .*header=True"),
        ("1,2,5\n2,3,4\n3,1,7\n", "format='grid' or format='edges'"),
        (",A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n", "may be a graph's matrix"),
        ("0,1,1\n1,0,0\n1,0,0\n", "may be a graph's matrix"),
        (EDGES + "4,5\n", "line 5: expected 3 fields, found 2"),
        (EDGES + "4,5,1,5\n", "line 5: expected 3 fields, found 4"),
        (EDGES + "Total,,13.5\n", "line 5: this edge lacks a node"),
        (EDGES + "4,5,-1\n", "line 5: expected a number of at least 0"),
        (EDGES + '4,"5,1\n6,7,1\n', "line 5: a quoted field"),
        (EDGES + "2,1,3\n", "line 2: this edge weighs 2.5 but its reverse 3.0.*directed="),
        (EDGES.replace("weight", "year"), "could be 'year'.*weight="),
        ("u,v,length,time\n1,2,3,4\n", "could be 'length', 'time'"),
        ("u\tv\tcost\n1\t2\t1,250\n", "line 2: .*decimal="),
        ("u;v;cost\n1;2;1.250\n", "line 2: .*decimal="),
        ("source,target\n", "no edges"),
    ],
)
def test_bad_or_ambiguous_tables(tmp_path, text, message):
    refused(tmp_path, "a.csv", text, message)


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("a.csv", "1,2,2.5\n2,3,4\n3,1,7\n", {"format": "edges"}),
        ("a.csv", "1.0,2.0,2.5\n2.0,3.0,4\n3.0,1.0,7\n", {"directed": False}),
        ("a.cedge", "0 1 2 2.5\n1 2 3 4\n2 3 1 7\n", {}),
        ("a.txt", "2.5 x 1 2\n4 x 2 3\n7 x 3 1\n", {"source": 2, "target": "3", "weight": 0}),
        ("a.txt", "# weight source target\n2.5 1 2\n4 2 3\n7 3 1\n", {}),
        (
            "a.csv",
            "km,A,B\n2.5,1,2\n4,2,3\n7,3,1\n",
            {"source": "a", "target": "b", "weight": "km"},
        ),
        ("a.edges", "here,there,km\n1,2,2.5\n2,3,4\n3,1,7\n", {}),
        ("a.csv", 'To Node,From Node,Length (m),note\n2,1,2.5,"a,\nb"\n3,2,4\n1,3,7,c\n', {}),
        ("a.csv", "u,v,cost,note\n1,2,2.5,a;b\n2,3,4,c;d\n3,1,7,e;f\n", {}),
        ("a.csv", "2024\nRoads, first draft, unchecked\n" + EDGES, {}),
        ("a.edgelist", "1 2 {'weight': 2.5}\n2 3 {'weight': 4}\n3 1 {'weight': 7}\n", {}),
        ("a.csv", "Made by,Ann\n" + EDGES, {}),
        ("a.csv", EDGES + EDGES + "2,1,2.5\n1,2,9\n", {}),
    ],
)
def test_ways_to_write_edges(tmp_path, name, text, options):
    assert read(tmp_path, name, text, **options) == both_ways(ARCS)


def test_direction(tmp_path):
    assert read(tmp_path, "a.csv", EDGES, directed=True) == ARCS
    assert read(tmp_path, "a.csv", "# Directed graph\n" + EDGES) == ARCS
    mixed = {(1, 2): 1, (2, 3): 1, (3, 2): 1}
    assert read(tmp_path, "a.csv", "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n") == mixed
    assert read(tmp_path, "a.csv", "u,v,oneway\n1,2,yes\n2,3,\n") == mixed
    assert read(tmp_path, "a.csv", "u,v,directed\n1,2,\n2,3,0\n") == mixed


def test_weights(tmp_path):
    assert set(read(tmp_path, "a.csv", EDGES, weight="none").values()) == {1}
    assert read(tmp_path, "a.csv", "u;v;cost\n1;2;1.250\n2;3;0,5\n")[1, 2] == 1250
    assert read(tmp_path, "a.csv", "u;v;cost\n1;2;1\xa0250,5\n")[1, 2] == 1250.5
    assert read(tmp_path, "a.csv", 'u,v,cost\n1,2,"1,250.5"\n')[1, 2] == 1250.5
    assert read(tmp_path, "a.csv", "u\tv\tcost\n1\t2\t1,250\n", decimal=",")[1, 2] == 1.25


@pytest.mark.parametrize(
    ("row", "nodes"),
    [
        ("-4,9007199254740993", {-4, 9007199254740993}),
        (f"1,{10**30}", {1, 10**30}),
        ("Ko\u0308ln,Köln", {"Köln"}),
        ("007,7", {"007", "7"}),
        ('New York,"Paris, Texas"', {"New York", "Paris, Texas"}),
        ("#a,#b", {"#a", "#b"}),
        ("1.001E+03,7.000000000000000000e+00", {1001, 7}),
    ],
)
def test_node_ids_are_kept(tmp_path, row, nodes):
    assert set(fastmap.load(write(tmp_path, "a.csv", f"from,to\n{row}\n")).nodes) == nodes


def test_spaces_that_are_no_delimiter(tmp_path):
    assert read(tmp_path, "a.txt", "S  #\n # G\n") == [[1, 1, 1, 0], [1, 0, 1, 1]]
    assert ("Zone 1", "2") in read(tmp_path, "a.edges", "Zone 1,2\nZone 3,2\n")


def test_a_column_of_decimals_is_no_drawing(tmp_path):
    assert read(tmp_path, "a.txt", "1.5\n100\n") == [[1.5], [100]]


def test_ids_that_differ_only_in_case(tmp_path):
    text = "from,to\nBonn,Trier\nTRIER,Mainz\n"
    refused(tmp_path, "a.csv", text, "line 3: 'TRIER' and 'Trier' may be the same node")
    assert ("Trier", "Mainz") in read(tmp_path, "a.csv", text, labels="fold")
    assert ("TRIER", "Mainz") in read(tmp_path, "a.csv", text, labels="exact")
    assert ("1", "2") in read(tmp_path, "a.csv", EDGES, labels="exact")


def test_nodes_named_like_columns(tmp_path):
    assert read(tmp_path, "a.edges", "start end 5\n") == both_ways({("start", "end"): 5})
    assert len(read(tmp_path, "a.edges", "u v\nv w\n")) == 4


def test_a_first_row_of_text_may_be_a_header(tmp_path):
    text = "ann bob\ncy dee\n"
    refused(tmp_path, "a.edges", text, "line 1: .*header=True or header=False")
    assert len(read(tmp_path, "a.edges", text, header=False)) == 4
    assert len(read(tmp_path, "a.edges", text, header=True)) == 2
    assert len(read(tmp_path, "a.edges", text + "bob cy\n")) == 6


def test_a_long_table_of_ids_is_an_edge_list(tmp_path):
    text = "".join(f"{node}\t{node + 1}\n" for node in range(50))
    assert read(tmp_path, "a.txt", text) == both_ways({(n, n + 1): 1 for n in range(50)})


@pytest.mark.filterwarnings("error")
def test_words_that_are_walls_match_in_any_case(tmp_path):
    mask = "TRUE,FALSE,TRUE\nFALSE,FALSE,True\n"
    assert read(tmp_path, "a.csv", mask, walls="true") == [[0, 1, 0], [1, 1, 0]]
    words = "floor,wall,floor\nfloor,Wall,water\n"
    assert read(tmp_path, "a.csv", words, walls="WALL, Water") == [[1, 0, 1], [1, 0, 0]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("between", ["", ","])
def test_letters_that_are_walls_keep_their_case(tmp_path, between):
    text = "\n".join(map(between.join, [".#t", "Tx."]))
    assert read(tmp_path, "a.txt", text, walls="#T") == [[1, 0, 1], [0, 1, 1]]
    assert doubted(tmp_path, "a.txt", text, "'x' may be", walls="#X") == [[1, 0, 1], [1, 1, 1]]
