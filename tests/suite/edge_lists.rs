//! Edge lists as people, spreadsheets and databases write them.

use sscc::Reader;

use crate::support::{by_id, expected, read};

/// Asserts the graph, given as `a~b/c~d`, and that some note has `words`, or that there is none.
#[track_caller]
fn assert_read(reader: Reader, text: impl AsRef<[u8]>, edges: &str, words: &str) {
    let (loaded, text) = (reader.read("file", text.as_ref()), String::from_utf8_lossy(text.as_ref()));
    let loaded = loaded.unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let found = by_id(&loaded.graph);
    assert_eq!(found, expected(edges.split_terminator('/').map(|edge| edge.split_once('~').unwrap())), "{text:?}");
    assert_eq!(loaded.notes.is_empty(), words.is_empty(), "{text:?}: {:?}", loaded.notes);
    assert!(loaded.notes.concat().contains(words), "{text:?}: {:?}", loaded.notes);
}

#[test]
fn the_vertices_are_the_ids_that_appear() {
    assert_read(Reader::new(), "0 2\n1 2\n", "0~2/1~2", "");
    assert_read(Reader::new(), "0 2", "0~2", "");
    assert_read(Reader::new(), "5 5\n1 2\n2 1\n1 2\n", "5~5/1~2", "");
    assert_read(
        Reader::new(),
        "1 18446744073709551615\n1 2147483647\n2147483648 1\n",
        "1~18446744073709551615/1~2147483647/1~2147483648",
        "",
    );
    assert_read(Reader::new(), "", "", "empty");
    assert_read(Reader::new(), "# nothing\n", "", "no vertices");
    assert_read(Reader::new(), "source,target\n", "", "no vertices");
}

#[test]
fn layouts_of_the_same_integer_graph() {
    let layouts = [
        "1 2\n2 3\n4 5\n",
        "  1 \t 2  \r\n\r\n2\t3\r\n4 5",
        "1\t\t2\n2\t\t3\n4\t\t5\n",
        "1,2\r2,3\r4,5\r",
        "1, 2,\n2, 3,\n,,\n4, 5,\n",
        ",1,2\n,2,3\n,4,5\n",
        "1;2;0,5\n2;3;1,5\n4;5;2\n",
        "1 2 0,5\n2 3 1,5\n4 5 2,5\n",
        "\"1\"|\"2\"\n\"2\" | \"3\"\n4|5\n",
        "% sym\n% 3 5 5\n1 2 1 1009\n#9 9\n2 3 1 1010\n// no\n4 5 1 1011 # last\n",
        "1 2 {'a': 1, 'b': 2}\n2 3 {'a': 1, 'b': 2}\n4 5 {}\n",
        "1 -> 2\n2 -> 3\n4 -> 5\n",
        "u v\n1 2\n2 3\n4 5\n",
        "Road links 2024\n1 2\n2 3\n4 5\n",
        "Roads, as of May\n\nA B\n1 2\n2 3\n4 5\n",
        "Roads;;\nExported:;today;\n;;\nvon;nach;km\n1;2;3\n2;3;4\n4;5;6\n",
        "#\tsource\ttarget\n1\t1\t2\n2\t2\t3\n3\t4\t5\n",
        "# source -> target\n1 2 1\n2 3 1\n4 5 1\n",
        ",0,1\n0,1,2\n1,2,3\n2,4,5\n",
        "\"from\" \"to\"\n\"2\" 1 2\n\"3\" 2 3\n\"7\" 4 5\n",
        "id,parent,weight\n1,2,9\n2,3,9\n4,5,9\n",
        "1\t2 9\n2\t3 9\n4\t5 9\n",
        "sep=:\nx:y\n1:2\n2:3\n4:5\n",
        "weight,Target,id,Source\n9,2,0,1\n9,3,1,2\n9,5,2,4\n",
        "start_date,end_date,from_user,to_user\n7,8,1,2\n7,8,2,3\n7,8,4,5\n",
        "id,a,b\n1,1,2\n2,2,3\n3,4,5\n",
        "edge,node1,node2\n7,1,2\n8,2,3\n9,4,5\n",
        "# weight\tFromNodeId\tToNodeId\n7\t1\t2\n7\t2\t3\n7\t4\t5\n",
        ",a,b\n0,1,2\n1,2,3\n2,4,5\n",
        "\"a\" \"b\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 4 5\n",
        " a | b \n---+---\n 1 | 2\n 2 | 3\n 4 | 5\n(3 rows)\n",
        "+---+---+\n| a | b |\n+---+---+\n| 1 | 2 |\n| 2 | 3 |\n| 4 | 5 |\n+---+---+\n",
        "\u{feff}src,dst\n1,2\n\u{feff}src,dst\n2,3\n4,5\n\x1a",
        "a,b,note\n1,2,\"two\n8,9\nlines\"\n2,3,5\" nail\n4,5,\n",
    ];
    layouts.iter().for_each(|text| assert_read(Reader::new(), text, "1~2/2~3/4~5", ""));
}

#[test]
fn layouts_with_text_ids() {
    let cases = [
        ("555 12\t555 98\n555 11\t555 22\n", "555 12~555 98/555 11~555 22"),
        ("caller,callee\n+44 20 7946,+44 20 7947\n7,+44 20 7946\n", "+44 20 7946~+44 20 7947/7~+44 20 7946"),
        ("New York\tBoston\t{}\nRome\tParis\t{}\n", "New York~Boston/Rome~Paris"),
        ("from\tto\n1\ta\tb\n2\tb\tc\n", "a~b/b~c"),
        (",u,v\n0,a,b\n1,b,c\n", "a~b/b~c"),
        ("sp|P1|A,sp|P2|B\nsp|P3|C,sp|P4|D\n", "sp|P1|A~sp|P2|B/sp|P3|C~sp|P4|D"),
    ];
    cases.iter().for_each(|(text, edges)| assert_read(Reader::new(), text, edges, ""));
}

#[test]
fn what_may_be_damage_gets_a_note() {
    assert_read(Reader::new(), "1,2.0\n2,3.0\n", "1~2/2~3", "");
    assert_read(Reader::new(), "a,2.0\nb,c\n2,d\n", "a~2.0/b~c/2~d", "not the same as `2`");
    assert_read(Reader::new(), "1.23457E+17,5\n", "1.23457E+17~5", "looks rounded");
    assert_read(
        Reader::new(),
        "1\t2\t\"oops\n3\t4\t5\"\n7\t8\ty\n",
        "1~2/7~8",
        "line 1: the row has a quote that closes on a later line",
    );
    assert_read(Reader::new(), "1\t2\n3\t\t7\n", "1~2/3~7", "line 2: two tabs");
    assert_read(Reader::new(), "1\t2\n2\t\t3\n4 5\n", "1~2/2~3/4~5", "line 2: two tabs");
    assert_read(Reader::new(), "Link,Link,Size\nSource,Target,km\n1,2,3\n2,3,4\nTotal,,7\n", "1~2/2~3", "total");
    assert_read(Reader::new(), "1 2 3 4\n", "1~2", "could be two");
    assert_read(Reader::new(), "1,,5\n2,,5\n", "1~5/2~5", "columns 1 and 3");
    assert_read(Reader::new(), "1 2\n2 3 4\n5 6\n", "1~2/2~3/5~6", "differ in length");
}

#[test]
fn a_first_row_is_a_header_by_its_names_or_its_kind_unless_the_reader_is_told() {
    assert_read(Reader::new(), "0,1\nOslo,Bergen\nVoss,Oslo\n", "Oslo~Bergen/Voss~Oslo", "");
    assert_read(Reader::new(), "0,1,km\n4,5,0.5\n5,6,2\n", "4~5/5~6", "");
    assert_read(Reader::new(), "0,1\n4000,5000\n", "0~1/4000~5000", "could be a header");
    let text = "Oslo,Bergen\nBergen,Bodø\n";
    assert_read(Reader::new(), text, "Oslo~Bergen/Bergen~Bodø", "");
    assert_read(Reader::new().header(true), text, "Bergen~Bodø", "");
    assert_read(Reader::new(), "from,to\nOslo,Bergen\n", "Oslo~Bergen", "");
    assert_read(Reader::new().header(false), "from,to\nOslo,Bergen\n", "from~to/Oslo~Bergen", "");
    assert_read(Reader::new(), "Link,Link\nfrom,to\nOslo,Bergen\n", "Oslo~Bergen", "title");
    assert_read(Reader::new(), "from,to\nto,by\n", "from~to/to~by", "");
    assert_read(Reader::new(), "port,harbour,km\nOslo,Bergen,463\n", "Oslo~Bergen", "");
    assert_read(Reader::new(), "protein1 protein2\nTP53 MDM2\n", "TP53~MDM2", "");
    assert_read(Reader::new(), "9 3\n1 2\n2 3\n4 5\n", "9~3/1~2/2~3/4~5", "could count the vertices");
    assert_read(Reader::new().header(true), "#node1\tnode2\nA\tB\nC\tD\n", "A~B/C~D", "");
    assert_read(Reader::new().header(true), "# FromNodeId\tToNodeId\n1\t2\n", "1~2", "");
    assert_read(Reader::new().header(true), "9\n1 2\n", "1~2", "");
}

#[test]
fn a_header_that_cannot_be_split_names_no_columns() {
    assert_read(Reader::new().header(true), "\"x\"y\n1,2\n", "1~2", "");
    assert!(Reader::new().header(true).read("file", &b"\"x\"y\n1\n"[..]).is_err());
}

#[test]
fn columns_are_picked_by_name_or_number() {
    let text = "Rivers\ncountry,\"side, left\",Größe\nNO,Glomma,Vorma\n";
    assert_read(Reader::new().columns("side, left", "größe"), text, "Glomma~Vorma", "title");
    assert_read(Reader::new().columns("3", "2").header(true), text, "Glomma~Vorma", "title");
    assert_read(Reader::new().columns("2", "3"), "x,1,2\ny,2,3\n", "1~2/2~3", "");
    for (source, words) in
        [("river", "no column is named `river`"), ("4", "no column 4"), ("0", "no column 0"), ("2", "different")]
    {
        let error = Reader::new().columns(source, "2").read("file", text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn an_empty_end_links_nothing() {
    assert_read(Reader::new(), "a,b\nc,\n,d\ne,\"\"\n", "a~b/c~c/d~d/e~e", "");
    assert_read(Reader::new(), "1\t2\t7\n3\t\t7\n4\t\t7\n", "1~2/3~3/4~4", "");
    assert_read(Reader::new(), "1,2\n3,NULL\n4,NULL\n#REF!,5\n6,\\N\n", "1~2/3~3/4~4/5~5/6~6", "");
    assert_read(Reader::new(), "NA,ZA\nNA,BW\nZA,\\N\n", "NA~ZA/NA~BW", "may stand for a missing value");
}

#[test]
fn ids_may_look_like_comments() {
    assert_read(
        Reader::new(),
        "#rust,#gpu\n#gpu,wgsl\n# a remark, too\nnaga,#rust\n",
        "#rust~#gpu/#gpu~wgsl/naga~#rust",
        "like a comment",
    );
    assert_read(Reader::new(), "#my graph\na b\n", "a~b", "read as a comment");
    assert_read(Reader::new().comments(""), "#my graph\na b\n", "#my~graph/a~b", "");
    assert_read(Reader::new().comments("#"), "a b\n#b c\n", "a~b", "");
}

#[test]
fn encodings_give_the_same_ids() {
    let text = "Saône;Rhône\r\nDoubs;Saône\r\n";
    let units = |marked: bool| marked.then_some(0xfeff).into_iter().chain(text.encode_utf16());
    for marked in [true, false] {
        for bytes in
            [u16::to_le_bytes, u16::to_be_bytes].map(|order| units(marked).flat_map(order).collect::<Vec<u8>>())
        {
            assert_read(Reader::new(), bytes, "Saône~Rhône/Doubs~Saône", "");
        }
    }
    assert_read(Reader::new(), b"Sa\xf4ne;Rh\xf4ne\nDoubs;\x80\n", "Saône~Rhône/Doubs~€", "Windows-1252");
}

#[test]
fn what_would_be_misread_is_refused_with_its_line() {
    let cases: [(&[u8], &str); 16] = [
        (b"% bip unweighted\n1 2\n2 1\n", "line 1: a bipartite KONECT file"),
        (b"0 1 0\n1 0 0\n0 0 0\n", "line 1: this looks like an adjacency matrix"),
        (b",a,b\na,0,2\nb,2,0\n", "line 1: this looks like an adjacency matrix"),
        (b"id,user_id,friend_id\n1,10,11\n4,20,21\n", "line 1: the ends are unclear: the column `id`"),
        (b"from to\n1 7 8\n2 8 9\n", "line 1: the header is one name short"),
        (b"a\nb\nc\n", "line 1: an edge needs 2 fields"),
        (b"1 2\n3\n4 5\n", "line 2: an edge needs 2 fields"),
        (b"a,b\nc,d\n\"e,f\ng,h\n", "line 3: a quote is never closed"),
        (b"a,b\nc,d\n\"e\"x,f\n", "line 3: text follows a closing quote"),
        (b"Oslo Bergen\nNew York Boston\nBergen Voss\n", "line 2: the row has 3 fields"),
        (b"from,to\nOslo,Bergen\nWashington, D.C.,Boston\na,b\n", "line 3: the row has 3 fields"),
        (b"1 2 3\n2 4\n3 4 5 6\n", "line 2: the rows differ in length"),
        (b"id,von,nach\n1,7,8\n2,8,9\n3,5,6\n", "line 1: the ends are unclear: the column `id`"),
        (b"Sa\xc3\xb4ne,a\nRh\xf4ne,b\n", "line 2: an id is not UTF-8"),
        (b"digraph G {\n a -> b\n}\n", "line 1: this is DOT"),
        (
            b"version https://git-lfs.github.com/spec/v1\noid sha256:4d7a\nsize 12\n",
            "line 1: this is a Git LFS pointer",
        ),
    ];
    for (text, words) in cases {
        let error = read("file", text).map(|loaded| by_id(&loaded.graph)).unwrap_err().to_string();
        assert!(error.starts_with(&format!("file, {words}")), "{error}");
    }
}

#[test]
fn records_and_line_numbers_hold_across_blocks() {
    for ending in ["\n", "\r\n", "\r"] {
        let row = |vertex: u32| format!("{vertex},{},\"0,\"\"{ending}999999,0{ending}\"{ending}", vertex + 1);
        let text: String = (0..120_000).map(row).collect();
        let graph = read("file", &text).unwrap().graph;
        assert_eq!((graph.vertex_count(), graph.edge_count()), (120_001, 120_000));
        assert!(read("file", text + "7").unwrap_err().to_string().starts_with("file, line 360001:"));
    }
}

#[test]
fn among_integers_a_float_that_has_lost_no_digit_is_its_integer() {
    let cases = [
        ("2e+05", "200000"),
        ("-1.2e+08", "-120000000"),
        ("1.0E7", "10000000"),
        ("1.2345678E7", "12345678"),
        ("7.000000e+00", "7"),
    ];
    for (float, integer) in cases {
        let text = format!("from,to\n1,{float}\n{integer},2\n");
        assert_read(Reader::new(), text, &format!("1~{integer}/{integer}~2"), "");
    }
    for rounded in ["1.23457e+06", "1.23E+08", "1e+15"] {
        let text = format!("from,to\n1,{rounded}\n3,2\n");
        assert!(Reader::new().strict(true).read("file", text.as_bytes()).is_err(), "{rounded}");
    }
    assert_read(Reader::new(), "1e5,a7\n100000,1e5\n", "1e5~a7/100000~1e5", "");
}

#[test]
fn a_header_with_no_rows_below_it_is_no_edge() {
    let headers = [
        "doc_id_x,doc_id_y,cosine",
        "id1\tid2\tjaccard",
        "von;nach;weight",
        "u,v,score",
        "left,right,why",
        "doc_id_x,doc_id_y",
    ];
    for header in headers {
        assert_read(Reader::new(), format!("{header}\n"), "", "no vertices");
    }
    assert_read(Reader::new(), "ann,bob,friend\n", "ann~bob", "");
    assert_read(Reader::new(), "10.0.0.0,10.0.0.1,Directed\n", "10.0.0.0~10.0.0.1", "");
    assert_read(Reader::new(), "user1,user2,friend\n", "user1~user2", "");
    assert_read(Reader::new(), "n1,n2,same\n", "n1~n2", "");
    assert_read(Reader::new(), "user1,user2,0.5\n", "user1~user2", "");
}
