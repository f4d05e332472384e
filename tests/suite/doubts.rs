//! Tables that pass for one graph and mean another. None may be read without a word.

use sscc::{Error, Reader, Setting, Source};

use crate::support::{Scratch, by_id, expected};

/// The refusal of a table, or else its notes.
fn verdict(table: &str) -> String {
    match Reader::new().read("file", table.as_bytes()) {
        Ok(loaded) => format!("noted: {}", loaded.notes.join("; ")),
        Err(error) => format!("refused: {error}"),
    }
}

#[test]
fn each_likely_misreading_is_noted_or_refused() {
    let indexed: String = (0..9).map(|row| format!("{row},{},{}\n", 40 + 3 * row, 70 - row)).collect();
    let cases = [
        (&*format!("id_l,id_r\n{indexed}"), "refused", "one name short"),
        ("id_l,id_r,score\n0,10,11,0.5\n1,11,12,0.7\n", "refused", "one name short"),
        ("id_l,id_r\n3,10,11\n8,11,12\n9,20,21\n", "noted", "one name short"),
        ("name_l,name_r,rec_l,rec_r\nAnn,Ann,1,2\nAnn,Anne,2,3\nAnn,Ann,4,5\n", "noted", "more ids"),
        ("user,friend,zip1,zip2\n1,2,555,555\n2,7,555,558\n5,4,558,\n", "noted", "user and friend were taken"),
        ("ltable_id,rtable_id,label\n0,0,1\n1,0,1\n2,1,1\n", "noted", "share ids"),
        ("_id,ltable_id,rtable_id\n7,0,0\n8,1,0\n9,2,1\n", "refused", "share ids"),
        ("source_id,target_id,source_type,target_type\n1,1,user,org\n2,1,user,org\n", "noted", "`source_type`"),
        ("p,nhs_l,nhs_r,gp_id_l,gp_id_r\n0.9,901,902,1,2\n0.9,903,904,1,2\n0.9,905,907,2,1\n", "refused", "more ids"),
        ("From Bank,Account,To Bank,Account\n10,k7,20,k3\n10,k9,20,k1\n20,k5,10,k8\n", "refused", "more ids"),
        ("minScore,maxScore,cluster,id\n0.7,0.9,1,a-1\n0.7,0.8,1,a-2\n0.6,0.6,2,b-1\n", "refused", "fractions"),
        ("creationDate,PersonId,SchoolId\n1262304000977,14,9001\n1263404011954,16,9001\n", "refused", "a property"),
        ("# a\n# GMT b\n#\na,b,c\nd,e\n", "refused", "the separator is unclear"),
        ("# a\n# GMT b\n#\nNew York\tNew Haven\nAgra\n", "refused", "the separator is unclear"),
        ("New York Boston {}\nNew Delhi Agra {}\nRome Oslo {}\n", "refused", "hold blanks"),
        ("New York New Delhi {}\nSan Jose Las Vegas {}\n", "noted", "hold blanks"),
        ("id_l,id_r\n1,2\n1234570,3\n1.23457e+06,4\n", "noted", "not the same"),
        ("src,dst,w\na,b,1\nb,c,1\n#x,a\n", "noted", "read as a comment"),
        ("a b {}\nb c {}\n#x a {'w': 1}\n", "noted", "read as a comment"),
        ("id,master_id\n1,-1\n2,-1\n3,1\n", "noted", "-1 may stand for a missing value"),
    ];
    for (table, outcome, words) in cases {
        let verdict = verdict(table);
        assert!(verdict.starts_with(outcome) && verdict.contains(words), "{table:?}: {verdict}");
    }
}

/// Asserts that the table is read as the graph of its first two columns, and returns the notes.
#[track_caller]
fn assert_first_two_columns(table: &str, has_header: bool) -> Vec<String> {
    let loaded = Reader::new().read("file", table.as_bytes()).unwrap_or_else(|error| panic!("{table:?}: {error}"));
    let separator = if table.contains(',') { b',' } else { b' ' };
    let mut csv = csv::ReaderBuilder::new();
    let rows = csv.delimiter(separator).has_headers(has_header).flexible(true).from_reader(table.as_bytes());
    let edges = rows.into_records().map(Result::unwrap).map(|row| (row[0].to_owned(), row[1].to_owned()));
    assert_eq!(by_id(&loaded.graph), expected(edges), "{table:?}");
    loaded.notes
}

/// Forty rows, each made from its number and the ends of an edge among 25 vertices.
fn forty(row: impl Fn(u32, u32, u32) -> String) -> String {
    (0..40).map(|number| row(number, number * 7 % 23, number * number % 25) + "\n").collect()
}

const FIRST_NAMES: [&str; 5] = ["Ann", "Bob", "Cy", "Di", "Ed"];
const SURNAMES: [&str; 5] = ["Lee", "Ray", "Fox", "Day", "Orr"];

#[test]
fn first_columns_that_are_no_ends_are_noted_or_refused() {
    let person = |vertex: u32| format!("{} {}", FIRST_NAMES[vertex as usize % 5], SURNAMES[vertex as usize / 5]);
    let cases = [
        ("actor_id,actor_name,film_id\n", forty(|_, a, b| format!("a{a},{},f{b}", person(a))), "refused", "is called"),
        ("", forty(|_, a, b| format!("a{a},x{},f{b}", 3 * a)), "noted", "is called"),
        ("no,gene,partner\n", forty(|row, a, b| format!("{},{a},{b}", row * 3 % 41)), "refused", "a row's key"),
        ("", forty(|row, a, _| format!("{},{a},{}", row * 3 % 41, row * 11 % 25)), "noted", "like a key"),
        ("match_id,crm_id,erp_id\n", forty(|row, a, b| format!("M{},C{a},E{b}", row * 3 % 41)), "noted", "like a key"),
        ("", "1,see above,0\n2,ok,1\n3,,1\n".into(), "noted", "look alike"),
        ("", "1 1302138585 0\n2 1307668730 1\n3 1309807250 1\n".into(), "noted", "look alike"),
        ("id,nn1,nn2,nn3\n", "a,p,q,r\nb,q,r,s\nc,s,p,r\n".into(), "refused", "more than two"),
        ("node1,node2,node3\n", "1,2,3\n3,4,5\n".into(), "noted", "more than two"),
        ("pair,score\n", "a-b,0.31\nb-c,0.77\nc-d,0.5\n".into(), "noted", "fractions"),
        ("InvoiceId,TrackId\n", "1,2\n2,4\n".into(), "noted", "share ids"),
        ("idAbt,idBuy\n", "1,2\n2,4\n".into(), "noted", "share ids"),
        ("", forty(|_, a, b| format!("{} {}", person(a), person(b))), "refused", "hold blanks"),
        ("", "Ann Lee -> Bob Ray\nCy Fox -> Di Day\n".into(), "refused", "hold blanks"),
        (",u1,u2,u3,u4\n", "s1,1,0,0,1\ns2,0,0,1,0\ns3,0,1,0,0\n".into(), "refused", "a matrix"),
        ("", "┌───┬───┐\n│ u │ v │\n│ 1 │ 2 │\n└───┴───┘\n".into(), "refused", "a shell prints"),
    ];
    assert_verdicts(cases);
}

#[test]
fn cells_and_rows_that_are_no_ids_or_edges_are_noted_or_refused() {
    let cases = [
        ("a,b\n", "1,\"[2, 3]\"\n2,\"[3, 4]\"\n3,[4]\n".into(), "refused", "list several ids"),
        ("", "1\t2,3\n2\t3,4\n3\t4\n".into(), "refused", "list several ids"),
        ("src,dst\n", "ann,bob|cy\nbob,cy|di\ncy,di\n".into(), "noted", "list several ids"),
        ("src,dst\n", "001,2\n002,3\n010,1\n".into(), "noted", "zeros in front"),
        ("", "1 0\n2 0\n3 2\n-1 -1\n".into(), "noted", "-1 may stand"),
        ("25 40 1\n", forty(|row, a, b| format!("{a} {b} {}", row % 7)), "noted", "could count"),
        ("25 40\n", forty(|_, a, b| format!("{a} {b}")) + "3 4\n", "noted", "could count"),
        ("", (1..=10).rev().map(|vertex| format!("{vertex} {}\n", vertex - 1)).collect(), "noted", "could count"),
        ("a b\n", "ash birch\nbirch cedar\n".into(), "noted", "could be a header"),
        ("package,dependency\n", "ash,birch\ncedar,elm\n".into(), "noted", "could be a header"),
        ("1,0\n", "ash,birch\ncedar,elm\n".into(), "noted", "could be a header"),
        ("0,1,score\n", "3,1,0.6\n".into(), "noted", "could be a header"),
    ];
    assert_verdicts(cases);
}

/// Each case is a header, its rows, how the verdict starts, and some of its words.
fn assert_verdicts(cases: impl IntoIterator<Item = (&'static str, String, &'static str, &'static str)>) {
    for (header, rows, outcome, words) in cases {
        let table = format!("{header}{rows}");
        let verdict = verdict(&table);
        assert!(verdict.starts_with(outcome) && verdict.contains(words), "{table:?}: {verdict}");
    }
}

#[test]
fn ordinary_tables_that_resemble_those_leave_no_doubt() {
    let tables = [
        "payer_id,payee_id\n1,2\n2,3\n",
        "user_id,friend_id\n1,2\n2,3\n",
        "PULocationID,DOLocationID\n1,2\n2,3\n",
        "n.id,m.id\n1,2\n2,3\n",
        "src,dst\n\"Lee, Ann\",\"Ray, Bob\"\n\"Ray, Bob\",Cy\n",
        "src,dst\n001,002\n002,100\n",
        "src,dst\n0,1,7\n1,2,4\n2,3,9\n",
        "init_node,term_node\n1,2\n2,3\n",
        "src,dst\n2001:db8::,host-a\n2001:db9::,host-b\n",
        "src,dst\n\"Paris, France\",France\n\"Lyon, France\",France\n\"Rome, Italy\",Italy\n",
        "child,parent,w\n1,0,2\n2,0,1\n3,1,2\n4,1,3\n5,2,1\n6,3,2\n7,4,4\n",
    ];
    for table in tables {
        assert_eq!(assert_first_two_columns(table, true), [""; 0], "{table:?}");
    }
    for table in ["a b\nc d\n", "0,1,5\n0,2,1\n0,3,4\n3,4,2\n3,5,6\n0,6,8\n1,7,5\n"] {
        assert_eq!(assert_first_two_columns(table, false), [""; 0], "{table:?}");
    }
    let markdown = Reader::new().strict(true).read("file", &b"| id_l | id_r |\n|---:|---:|\n| 1 | 2 |\n"[..]).unwrap();
    assert_eq!(by_id(&markdown.graph), expected([(1, 2)]));
}

#[test]
fn tables_whose_first_two_columns_may_well_be_right_are_read() {
    let tables = [
        // Users, items and ratings.
        forty(|row, _, _| format!("{} {} {}", 1 + row / 5, 101 + row * 3 % 7, 1 + row * row % 5)),
        // A weighted tree in breadth-first order.
        forty(|row, _, _| format!("{} {} {}", row + 1, row / 2, 1 + row * 5 % 9)),
        "gene_id,gene_symbol,entrez_id\n".to_owned() + &forty(|row, _, _| format!("E{row},s{row}x,{}", 900 + 7 * row)),
    ];
    for table in tables {
        assert_first_two_columns(&table, table.starts_with("gene"));
    }
}

#[test]
fn the_first_cure_is_the_one_that_reads_the_table() {
    let columns = |source: &str, target: &str| Setting::Columns(source.into(), target.into());
    let cases = [
        ("40\n".to_owned() + &forty(|_, a, b| format!("{a} {b} 1")), vec![Setting::Header(true)]),
        (forty(|_, a, b| format!("{a}::{b}::5")), vec![Setting::Separator(b':'), columns("1", "3")]),
        (
            "creationDate|Forum.id|Person.id\n".to_owned() + &forty(|_, a, b| format!("2020-01-01|{a}|{b}")),
            vec![columns("Forum.id", "Person.id"), Setting::Bipartite],
        ),
    ];
    for (table, settings) in cases {
        let Err(Error::Input { doubt, .. }) = Reader::new().read("file", table.as_bytes()) else {
            panic!("{table:?} was read");
        };
        assert_eq!(doubt.cures[0].settings, settings, "{table:?}");
    }
}

#[test]
fn a_join_may_mark_only_its_right_side() {
    let table = "email,id,name,id_right,name_right\n".to_owned() + &forty(|_, a, b| format!("e{a},{a},N{a},{b},N{b}"));
    let loaded = Reader::new().strict(true).read("file", table.as_bytes()).unwrap();
    assert_eq!(by_id(&loaded.graph), expected((0..40).map(|row| (row * 7 % 23, row * row % 25))));
}

#[test]
fn vertices_are_held_against_the_spelling_of_the_edges() {
    let load = |edges: &'static str, vertices: &'static str| {
        let table = Source::reader("vertices", vertices.as_bytes());
        Reader::new().load(Source::reader("edges", edges.as_bytes()).vertices(table)).unwrap()
    };
    for (edges, vertices) in [("1,2\n", "001\n002\n"), ("001,002\n", "1\n2\n")] {
        assert!(load(edges, vertices).notes.concat().contains("zeros in front"), "{edges:?}");
    }
    let people = load("src,dst\n\"Lee, A\",\"Ray, B\"\n", "Lee, A\nFox, C\n");
    assert_eq!(by_id(&people.graph), expected([("Lee, A", "Ray, B"), ("Fox, C", "Fox, C")]));
}

#[test]
fn old_indexes_are_skipped_and_lists_are_split_as_told() {
    let twice_saved = Reader::new().read("file", &b",Unnamed: 0,user,friend\n0,0,11,12\n1,2,12,13\n"[..]).unwrap();
    assert_eq!(by_id(&twice_saved.graph), expected([(11, 12), (12, 13)]));
    let lists = Reader::new().separator(b',').read("g.adjlist", &b"a,b,c\nd\n"[..]).unwrap();
    assert_eq!(by_id(&lists.graph), expected([("a", "b"), ("a", "c"), ("d", "d")]));
}

#[test]
fn paired_properties_do_not_pass_for_the_ends() {
    let tables = [
        ("id,first_name_l,match_id,first_name_r\n1,Ann,2,Ann\n2,Ann,3,Anne\n4,Ann,5,Ann\n", ["id", "match_id"]),
        ("record,city_l,twin,city_r\n1,Rome,2,Rome\n2,Rome,3,Oslo\n4,Oslo,5,Oslo\n", ["record", "twin"]),
    ];
    for (table, [source, target]) in tables {
        let Err(Error::Input { doubt, .. }) = Reader::new().read("file", table.as_bytes()) else {
            panic!("{table:?} was read");
        };
        assert_eq!(doubt.cures[0].settings, [Setting::Columns(source.into(), target.into())], "{table:?}");
    }
}

#[test]
fn a_table_of_vertices_loses_its_index_and_its_header() {
    let load = |vertices: &'static str| {
        let table = Source::reader("vertices", vertices.as_bytes());
        Reader::new().load(Source::reader("edges", &b"a,b\n"[..]).vertices(table)).unwrap()
    };
    for vertices in [",id\n0,a\n1,z\n", "sku\na\nz\n"] {
        assert_eq!(by_id(&load(vertices).graph), expected([("a", "b"), ("z", "z")]), "{vertices:?}");
    }
    assert!(load("cluster,unique_id\nk,a\nk,b\n").notes.concat().contains("`unique_id` is named like them"));
}

#[test]
fn a_folders_table_of_vertices_is_no_part_of_its_edges() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("g")).unwrap();
    scratch.write("g/edges.csv", "1,2\n2,3\n").write("g/node_labels.csv", "1,0\n2,1\n");
    scratch.sscc("run g").exits(2, "another kind of table");
}
