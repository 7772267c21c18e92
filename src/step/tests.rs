use std::io::Write;

use ruststep::ast::{EntityInstance, Record};

use super::*;

/// A whole file around the given instances, which start on line 6.
pub(crate) fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('AP242'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub(crate) fn exchange(data: &str) -> Exchange {
    Exchange::parse("part.stp", file(data)).unwrap()
}

const SAMPLE: &str = "#1=CARTESIAN_POINT('Ø; it''s /* no comment',(1.,-2.5E-1,3));
/* #9=HIDDEN(); ' */ #7 = ( LENGTH_MEASURE_WITH_UNIT() MEASURE_REPRESENTATION_ITEM()
  MEASURE_WITH_UNIT(LENGTH_MEASURE(0.5),#8) REPRESENTATION_ITEM('wide') );
#3=MEASURE_REPRESENTATION_ITEM('wide',LENGTH_MEASURE(0.5),#8);
#4=!MINE((),$,*,.T.,\"0FF\",@2,#PI,'\\S\\'x');";

fn decoded(exchange: &Exchange) -> Vec<(u64, Vec<Record>)> {
    let records = |entity: Entity| (entity.id(), entity.records().unwrap());
    exchange.entities().map(records).collect()
}

#[test]
fn simple_and_complex_instances_read_alike() {
    let exchange = exchange(SAMPLE);
    let measures: Vec<Entity> = exchange.all("MEASURE_WITH_UNIT").collect();
    assert_eq!(measures.iter().map(Entity::id).collect::<Vec<_>>(), [3, 7]);
    for measure in measures {
        let value = measure.attribute("value_component").unwrap();
        assert_eq!(value.real().unwrap(), 0.5);
        assert_eq!(measure.label("name"), "wide");
        let dangling = measure.follow("unit_component").unwrap_err();
        assert!(dangling.cause().contains("#8, which is not in the file"));
    }
    let point = exchange.entity(1).unwrap();
    assert_eq!(point.label("name"), "Ø; it's /* no comment");
    let coordinates = point.attribute("coordinates").unwrap().reals().unwrap();
    assert_eq!(coordinates, [1.0, -0.25, 3.0]);
    assert!(exchange.get(9).is_none());
    let third = exchange.entity(3).unwrap();
    assert_eq!(third.line(), 9);
    assert_eq!(
        exchange.text()[third.span()],
        *SAMPLE.lines().nth(3).unwrap()
    );
}

/// A text in gzip, and in a zip archive beside another file.
fn packed(text: &str) -> [Vec<u8>; 2] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(text.as_bytes()).unwrap();
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in [("readme.txt", "hello"), ("Part.STP", text)] {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(name, options).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    [gzip.finish().unwrap(), zip.finish().unwrap().into_inner()]
}

#[test]
fn a_damaged_archive_is_refused_by_name_or_gives_the_whole_file() {
    let text = file(SAMPLE);
    crate::text::mutation::fuzz(&packed(&text), 1000, |bytes| {
        match Exchange::parse("part.stp", bytes) {
            Ok(exchange) => assert_eq!(exchange.text(), text),
            Err(error) => assert!(error.to_string().starts_with("part.stp")),
        }
    });
}

#[test]
fn every_way_to_save_a_file_gives_the_same_records() {
    let text = file(SAMPLE);
    let ([gzip, zip], marked) = (packed(&text), format!("\u{feff}{text}"));
    let forms: [Vec<u8>; 8] = [
        gzip,
        zip,
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        encoding_rs::WINDOWS_1252.encode(&text).0.into(),
    ];
    for form in forms {
        let read = Exchange::parse("part.stp", form).unwrap();
        assert_eq!(decoded(&read), decoded(&exchange(SAMPLE)));
        assert_eq!(read.entity(3).unwrap().line(), 9);
    }
}

#[test]
fn a_line_may_break_inside_a_token() {
    let broken = exchange("#1\n2=CARTESIAN_\nPOINT('a'\n'b',(1.2\r\n5,#3\n4));");
    let whole = exchange("#12=CARTESIAN_POINT('a''b',(1.25,#34));");
    assert_eq!(decoded(&broken), decoded(&whole));
}

#[test]
fn anchors_references_and_several_data_sections_are_read() {
    let text = "ISO-10303-21;HEADER;ENDSEC;ANCHOR;<a-b>=#2;<pi>=3.14;ENDSEC;
        REFERENCE;#5=<other.stp#x>;ENDSEC;DATA('one',('S'));#2=A();ENDSEC;
        DATA('two',('S'));#1=B();ENDSEC;END-ISO-10303-21;SIGNATURE AAAA ENDSEC;";
    let exchange = Exchange::parse("part.stp", text).unwrap();
    assert_eq!(exchange.anchors(), [("a-b".to_owned(), 2)]);
    assert_eq!(exchange.external(), [(5, "other.stp#x".to_owned())]);
    assert_eq!(exchange.entities().len(), 2);
}

#[test]
fn a_fault_names_its_line_and_cause() {
    let deep = format!("#1=A({});", "(".repeat(100_000));
    for (data, line, cause) in [
        ("#1=A();\n#1=B();", 7, "#1 is defined twice"),
        ("#1=A()\n#2=B();", 6, "does not end with `;`"),
        ("#1=A('x);\n#2=B('y');", 6, "an apostrophe is missing"),
        ("#1=A();\n/* open", 7, "never closed"),
        ("#1=A(\n1.E999);", 7, "not a finite number"),
        ("#281474976710656=A();", 6, "limit of 2^48"),
        ("#1=A(\"0F;\n#2=B(\"0\");", 6, "expected `\"`"),
        ("#1=A(1 2);", 6, "expected `,` or `)`"),
        (&deep, 6, "nest deeper"),
    ] {
        let error = Exchange::parse("part.stp", file(data))
            .and_then(|exchange| exchange.entity(1)?.records().map(drop))
            .unwrap_err();
        let message = error.to_string();
        assert!(
            message.starts_with(&format!("part.stp, line {line}: ")),
            "{message}"
        );
        assert!(message.contains(cause), "{message}");
        let mut shown = String::new();
        let handler = miette::GraphicalReportHandler::new_themed(miette::GraphicalTheme::none());
        handler.render_report(&mut shown, &error).unwrap();
        assert!(shown.contains(&format!(" {line} | ")), "{shown}");
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let text = file(SAMPLE);
    for length in 0..text.len() - 2 {
        assert!(Exchange::parse("part.stp", &text.as_bytes()[..length]).is_err());
    }
}

#[test]
fn a_decompression_bomb_is_refused() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(&vec![b' '; 1 << 20]).unwrap();
    let error = Exchange::parse(
        "part.stpZ",
        gzip.finish().unwrap().repeat(4000)[..40_000].to_vec(),
    );
    assert!(
        error
            .unwrap_err()
            .cause()
            .contains("expands past the limit")
    );
}

/// Whatever is read from damaged text is read alike by the shortcuts and by the plain way, which a
/// line break within each token forces.
#[test]
fn damaged_text_is_read_or_refused_by_name() {
    let sections = "ISO-10303-21;HEADER;FILE_NAME('a',('b'));ENDSEC;ANCHOR;<a-b>=#2;<pi>=3.14;ENDSEC;
        REFERENCE;#5=<other.stp#x>;ENDSEC;DATA('one',('S'));#2=DIRECTION('',(1.,-0.25,3.E2));
        #900=B_SPLINE_CURVE('\\X2\\2300\\X0\\',2,(#1,#2),.UNSPECIFIED.,.F.,.U.);ENDSEC;END-ISO-10303-21;";
    let points =
        "#3=CARTESIAN_POINT('',(0.5,-12.25,1.E-3));#1=CARTESIAN_POINT ( 'a', ( 1., 2., 3. ) ) ;
#2=VERTEX_POINT('',#3);\n#6=A('in a string;\n#7=B();\n#8=B();');\n#5=DIRECTION('',(0.,0.,1.));\n#4=A(B(C((1,(2.,'x')))));";
    let files = [file(SAMPLE), file(points), sections.to_owned()];
    crate::text::mutation::fuzz(&files, 1000, |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let [plain, whole, shared] = [0, 1, 5]
            .map(|stretches| format!("{:?}", index::Index::in_stretches(&text, stretches)));
        assert_eq!([&whole, &shared], [&plain; 2]);
        let exchange = match Exchange::parse("part.stp", bytes) {
            Ok(exchange) => exchange,
            Err(error) => return assert!(error.to_string().starts_with("part.stp")),
        };
        for entity in exchange.entities() {
            assert_eq!(exchange.get(entity.id()).unwrap().span(), entity.span());
            for name in ["coordinates", "direction_ratios"] {
                let listed = entity.attribute(name).and_then(Value::reals).ok();
                assert!(
                    entity
                        .triple(name)
                        .is_none_or(|triple| listed == Some(triple.to_vec()))
                );
            }
            let vertex = entity.attribute("vertex_geometry").and_then(Value::entity);
            let id = |found: Result<Entity>| found.ok().map(|own| own.id());
            assert_eq!(id(entity.follow("vertex_geometry")), id(vertex));
            let written = &exchange.text()[entity.span()];
            match entity.records() {
                Ok(records) if is_breakable(written) => {
                    let broken = Exchange::parse("part.stp", file(&break_lines(written))).unwrap();
                    assert_eq!(decoded(&broken), [(entity.id(), records)]);
                }
                Ok(_) => {}
                Err(error) => assert!(error.line().is_some()),
            }
        }
    });
}

/// A line break within a comment's marks or an escape would change what they mean.
fn is_breakable(text: &str) -> bool {
    !text.contains(['/', '\\'])
}

/// The text with a line break after each letter and digit.
fn break_lines(text: &str) -> String {
    let broken = |c: char| {
        [c].into_iter()
            .chain(c.is_ascii_alphanumeric().then_some('\n'))
    };
    text.chars().flat_map(broken).collect()
}

/// ruststep leaves escapes in its strings.
fn unescape_all(parameter: &mut Parameter) {
    match parameter {
        Parameter::String(text) => *text = string::unescape(text),
        Parameter::List(items) => items.iter_mut().for_each(unescape_all),
        Parameter::Typed { parameter, .. } => unescape_all(parameter),
        _ => {}
    }
}

/// Compares each record that ruststep accepts, and returns how many those are.
fn agreeing_records(exchange: &Exchange) -> usize {
    let compare = |entity: &Entity| {
        let ours = entity.records().unwrap();
        let mut theirs = match exchange.text()[entity.span()].parse() {
            Ok(EntityInstance::Simple { record, .. }) => vec![record],
            Ok(EntityInstance::Complex { subsuper, .. }) => subsuper.0,
            Err(_) => return false,
        };
        for record in &mut theirs {
            unescape_all(&mut record.parameter);
        }
        assert_eq!(ours, theirs, "{entity} in {}", exchange.name());
        if let Some(triple) = entity.triple("coordinates") {
            let listed = entity.attribute("coordinates").unwrap().reals().unwrap();
            assert_eq!(listed, triple, "{entity} in {}", exchange.name());
        }
        true
    };
    exchange.entities().filter(compare).count()
}

#[test]
fn the_decoder_agrees_with_ruststep() {
    assert_eq!(agreeing_records(&exchange(SAMPLE)), 2);
}

#[test]
#[ignore = "needs the corpus"]
fn the_decoder_agrees_with_ruststep_on_the_corpus() {
    for folder in ["models", "no-pmi"] {
        for path in crate::corpus::files(folder, "stp") {
            let exchange = Exchange::open(&path).unwrap();
            assert!(agreeing_records(&exchange) * 10 > exchange.entities().len() * 8);
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_entity_table_agrees_with_the_corpus_schema() {
    let schema = std::fs::read(&crate::corpus::files("express", "exp")[0]).unwrap();
    let schema = String::from_utf8_lossy(&schema).to_uppercase();
    let uncommented = schema
        .split("(*")
        .map(|text| text.split_once("*)").map_or(text, |(_, after)| after));
    let schema: String = uncommented.collect();
    let lines: Vec<&str> = schema
        .lines()
        .filter_map(|line| line.split("--").next())
        .collect();
    let schema = lines.join("\n");
    let words = |text: &str| -> Vec<String> {
        let words = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty());
        words.map(str::to_uppercase).collect()
    };
    let mut rows = std::collections::HashMap::new();
    for block in schema.split("END_ENTITY;") {
        let Some((head, body)) = block
            .rsplit_once("\nENTITY ")
            .and_then(|(_, entity)| entity.split_once(';'))
        else {
            continue;
        };
        let mut row = words(head)[..1].to_vec();
        row.extend(words(head.split_once("SUBTYPE OF").unwrap_or_default().1));
        let is_explicit = |line: &&str| {
            !["DERIVE", "INVERSE", "UNIQUE", "WHERE"]
                .contains(&line.split_whitespace().next().unwrap_or_default())
        };
        let names = body
            .split(';')
            .take_while(is_explicit)
            .filter_map(|line| line.split_once(':'));
        row.extend(
            names
                .filter(|(name, _)| !name.contains("SELF\\"))
                .flat_map(|(name, _)| words(name)),
        );
        rows.insert(row[0].clone(), row);
    }
    for line in include_str!("schema.txt").lines().skip(1) {
        let row = words(line);
        assert_eq!(Some(&row), rows.get(&row[0]));
    }
}
