use itertools::{Itertools, iproduct};

use super::*;
use crate::error::{Error, Fault};

const PLACES: &str =
    "id,name,lat,lon\n1,Zürich,47.375,8.54\n2,Genève,46.2,6.15\n3,Köln,50.94,-6.96\n";
const MATRIX: &str = ",a,b,c\na,0,1.5,\nb,2,0,3\nc,inf,4,0\n";
const TSPLIB: &str = "NAME : t\nTYPE : TSP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3.5 4\n3 -1e1 2\nEOF\n";

fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<InstanceFile, Fault> {
    read_instance_from(bytes.as_ref(), "", options).map_err(|error| match error {
        Error::Input { line, cause, .. } => Fault { line, cause },
        other => panic!("{other}"),
    })
}

fn read(bytes: impl AsRef<[u8]>) -> Result<InstanceFile, Fault> {
    read_with(bytes, &ReadOptions::default())
}

fn distances(read: &InstanceFile) -> Vec<f64> {
    let nodes = 0..read.instance.node_count();
    iproduct!(nodes.clone(), nodes).map(|(from, to)| read.instance.distance(from, to)).collect()
}

/// The same text as other programs and other people save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect_vec();
    let mut texts = vec![
        format!("\u{FEFF}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', " \n\n"),
        text.trim_end().to_owned(),
        format!("Deliveries for week 12\n\n{text}"),
        text.replace("lat,lon", "LATITUDE (°), Lng")
            .replace("EUC_2D", "euc_2d")
            .replace("SECTION", "section:"),
        text.replace('-', "\u{2212}"),
        text.replace(',', ";").replace('.', ","),
        text.replace(',', "\t"),
    ];
    if text.contains(',') {
        texts.push(
            text.lines()
                .map(|line| {
                    line.split(',').map(|cell| format!("\"{}\"", cell.replace('.', ","))).join(",")
                })
                .join("\n"),
        );
        texts.push(format!(
            "sep=;\nStops;;;;\n;;;;\n{};;;;\n",
            text.replace(',', ";").replace('\n', ";\n")
        ));
    }
    let encoded = [
        utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}

#[test]
fn a_file_as_people_save_it_reads_like_the_clean_one() {
    for clean in [
        PLACES,
        MATRIX,
        TSPLIB,
        "0 1.5 2\n1.5 0 -\n2 3 0\n".replace('-', "inf").as_str(),
        "t EUC_2D 3 2\n1 0 0\n2 3.5 4\n3 1 2\n",
    ] {
        let expected = read(clean).unwrap();
        for variant in variants(clean) {
            let shown = String::from_utf8_lossy(&variant).into_owned();
            let found = read(&variant).unwrap_or_else(|fault| panic!("{fault:?} in\n{shown}"));
            assert_eq!(found.instance.nodes(), expected.instance.nodes(), "{shown}");
        }
    }
}

#[test]
fn matrices_are_read_with_labels_on_any_side() {
    let no = f64::INFINITY;
    for (text, second) in [
        (MATRIX, "b"),
        ("from/to,a,b,c\na,x,1.5,\nb,2,x,3\nc,,4,x\n", "b"),
        ("a,b,c\n0,1.5,\n2,0,3\n,4,0\n", "b"),
        ("a 0 1.5 inf\nb 2 0 3\nc inf 4 0\n", "b"),
        ("  a b c\na 0 1.5 inf\nb 2 0 3\nc inf 4 0\n", "b"),
        (",10,20,30\n10,0,1.5,\n20,2,0,3\n30,,4,0\n", "20"),
        (",1.5,\n2,,3\n,4,\n", "2"),
    ] {
        let found = read(text).unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"));
        assert_eq!(
            (distances(&found), found.instance.label(1)),
            (vec![0.0, 1.5, no, 2.0, 0.0, 3.0, no, 4.0, 0.0], second.to_owned()),
            "{text}"
        );
    }
    // A symmetric matrix with a blank diagonal mirrors its first row, as labels would.
    assert!(read(",1,2\n1,,3\n2,3,\n").unwrap_err().cause.contains("labels or distances"));
    let nodes = |corner| read(format!("{corner},1,2\n1,,3\n2,3,\n")).unwrap().instance.node_count();
    assert_eq!([nodes("id"), nodes("0")], [2, 3]);
}

#[test]
fn every_tsplib_matrix_format_gives_the_same_matrix() {
    for (format, entries) in [
        ("FULL_MATRIX", "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ] {
        let text = format!(
            "TYPE: TSP (remark)\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {format}\nEDGE_WEIGHT_SECTION\n{entries}"
        );
        assert_eq!(
            distances(&read(text).unwrap()),
            [0, 1, 2, 3, 1, 0, 4, 5, 2, 4, 0, 6, 3, 5, 6, 0].map(f64::from),
            "{format}"
        );
    }
}

#[test]
fn tsplib_states_salesmen_depot_and_edges_and_warns_of_the_rest() {
    let extra = "VEHICLES: 2\nCAPACITY: 9\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n2 1 3 -1\n-1\nDEMAND_SECTION\n1 0\nDEPOT_SECTION\n2\n-1\nEOF";
    let found = read(TSPLIB.replace("EOF", extra).replace(": TSP", ": CVRP")).unwrap();
    assert_eq!((found.salesmen, found.instance.label(0)), (Some(2), "2".to_owned()));
    assert_eq!(distances(&found)[..6], [0.0, 5.0, 14.0, 5.0, 0.0, f64::INFINITY]);
    assert_eq!(found.warnings, ["not modelled, and so ignored: CAPACITY, DEMAND_SECTION"]);
}

#[test]
fn options_settle_what_a_file_leaves_open() {
    let options = |adjust: fn(&mut ReadOptions)| {
        let mut options = ReadOptions::default();
        adjust(&mut options);
        options
    };
    let first_arc = |text: &str, adjust| distances(&read_with(text, &options(adjust)).unwrap())[1];
    assert_eq!(first_arc("x;y\n0;0\n1,250;0\n", |o| o.decimal = Some(Decimal::Comma)), 1.25);
    assert_eq!(first_arc("x;y\n0;0\n1,250;0\n", |o| o.decimal = Some(Decimal::Point)), 1250.0);
    assert_eq!(first_arc("a,9,0,0\nb,9,3,4\n", |o| o.columns = Some("name,-,x,y".into())), 5.0);
    assert_eq!(first_arc(TSPLIB, |o| o.distance = Some(DistanceRule::Exact)), 28.25_f64.sqrt());
    assert_eq!(first_arc(MATRIX, |o| o.depot = Some("B".into())), 2.0);
    assert_eq!(first_arc(PLACES, |o| o.depot = Some("GENÈVE".into())).round(), 224.0);
    let czech = read_with(
        b"name,x,y\nPlze\xF2,0,0\nb,1,1",
        &options(|o| o.charset = Some("windows-1250".into())),
    );
    assert_eq!(czech.unwrap().instance.label(0), "Plzeň");
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, line, cause) in [
        (PLACES.replace("46.2", ""), 3, "`lat` is empty"),
        (PLACES.replace("46.2", "146.2"), 3, "beyond 90 degrees"),
        (PLACES.replace("46.2", "46,2"), 3, "5 cells under 4 headings"),
        (PLACES.replace("46.2", "NaN").replace('\n', "\n\n"), 5, "not a finite number"),
        (PLACES.replace("3,K", "1,K"), 4, "already used on line 2"),
        (PLACES.replace("id,name", "x,y"), 1, "option `columns`"),
        ("x;y\n0;0\n1,250;0\n".into(), 3, "`decimal = comma`"),
        ("1,2\n3,4\n5,6\n".into(), 1, "`columns = x,y`"),
        (MATRIX.replace('3', "-3"), 3, "negative"),
        (MATRIX.replace("1.5", "n/a"), 2, "`n/a` is not a finite number"),
        (MATRIX.replace("b,2", "d,2"), 3, "row `d` stands where the headings have `b`"),
        (MATRIX.replace(",4,0", ",4"), 4, "entries in a row"),
        (TSPLIB.replace(": 3", ": 4"), 5, "lists 3 nodes, but DIMENSION is 4"),
        (TSPLIB.replace("3.5 4", "3.5"), 7, "expected an id and 2 coordinates"),
        (TSPLIB.replace("3.5", "1e12"), 7, "beyond the limit"),
        (TSPLIB.replace("EUC_2D", "SPECIAL"), 4, "`SPECIAL` is not supported"),
        (TSPLIB.replace(": TSP", ": SOP"), 2, "`SOP` is not supported"),
        (TSPLIB.replace("EOF", "FIXED_EDGES_SECTION\n1 2\n-1"), 9, "FIXED_EDGES_SECTION"),
        (TSPLIB.replace("EOF", "DEPOT_SECTION\n1 1 -1"), 9, "listed twice"),
        ("t EUC_2D 9 2\n1 0 0\n2 1 1\n".into(), 1, "promises 9 nodes"),
    ] {
        let fault = read(&text).err().unwrap_or_else(|| panic!("accepted\n{text}"));
        assert!(fault.line == Some(line) && fault.cause.contains(cause), "{fault:?} in\n{text}");
    }
}
