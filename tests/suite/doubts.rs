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
        ("# a\n# GMT b\n#\na,b,c\nd,e\n", "refused", "what parts the ids"),
        ("# a\n# GMT b\n#\nNew York\tNew Haven\nAgra\n", "refused", "what parts the ids"),
        ("New York Boston {}\nNew Delhi Agra {}\nRome Oslo {}\n", "refused", "hold blanks"),
        ("New York New Delhi {}\nSan Jose Las Vegas {}\n", "noted", "hold blanks"),
        ("id_l,id_r\n1,2\n100000,3\n1e+05,4\n", "noted", "not the same"),
        ("id,master_id\n1,-1\n2,-1\n3,1\n", "noted", "-1 may stand for a missing value"),
    ];
    for (table, outcome, words) in cases {
        let verdict = verdict(table);
        assert!(verdict.starts_with(outcome) && verdict.contains(words), "{table:?}: {verdict}");
    }
    assert_eq!(verdict("src,dst\n0,1,7\n1,2,4\n2,3,9\n"), "noted: ", "a weighted path leaves no doubt");
    assert_eq!(verdict("0,1,5\n0,2,1\n0,3,4\n3,4,2\n3,5,6\n0,6,8\n1,7,5\n"), "noted: ", "nor does a weighted tree");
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
