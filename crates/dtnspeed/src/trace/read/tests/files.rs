//! Folders and archives, which each test makes for itself.

use std::fs;
use std::io::{Cursor, Write};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{assert_noted, assert_tracks};
use crate::{Error, Trace, TraceOptions};

pub(super) fn zip_of(files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, bytes) in files {
        zip.start_file(*name, stored).unwrap();
        zip.write_all(bytes.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(super) fn read_bytes(bytes: &[u8]) -> Result<Trace, Error> {
    Trace::read(bytes, &TraceOptions::default())
}

/// A file with a few bytes changed may still be read, but must never cause a panic.
pub(super) fn assert_damage_is_survived(bytes: &[u8]) {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let is_refused = |_: &u32| {
        let mut bytes = bytes.to_vec();
        for at in [(); 3].map(|()| random.random_range(0..bytes.len())) {
            bytes[at] = random.random();
        }
        read_bytes(&bytes).is_err()
    };
    assert!((0..100).filter(is_refused).count() > 0);
}

fn journey(start: u32, y: u32) -> String {
    format!("time,x,y\n{start},{start}0,{y}\n{},{}0,{y}\n", start + 10, start + 10)
}

#[test]
fn time_tells_whether_folders_or_files_are_the_nodes() {
    for [a1, a2, b1, b2] in [
        ["a/1.csv", "a/2.csv", "b/1.csv", "b/2.csv"],
        ["1/a.csv", "2/a.csv", "1/b.csv", "2/b.csv"],
        ["day=1/id=a/p.csv", "day=2/id=a/q.csv", "day=1/id=b/r.csv", "day=2/id=b/s.csv"],
    ] {
        let files = [
            (a1, journey(0, 0)),
            (a2, journey(20, 0)),
            (b1, journey(0, 500)),
            (b2, journey(20, 500)),
        ];
        let trace = read_bytes(&zip_of(&files)).unwrap();
        assert_eq!(trace.nodes(), 2);
        assert_eq!(trace.node("b").unwrap().position_at(25.0), Some([250.0, 500.0]));
    }
}

#[test]
fn side_files_copies_and_circular_links_add_no_nodes() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let data = [("a.csv", journey(0, 0)), ("b.csv", journey(0, 500))];
    for (name, text) in &data {
        write(name, text.as_bytes());
    }
    write("all.zip", &zip_of(&data));
    write("README", journey(0, 900).as_bytes());
    write("empty.csv", b"");
    write("about.json", b"{\"a\": // b\n}");
    #[cfg(unix)]
    std::os::unix::fs::symlink(".", folder.path().join("circle")).unwrap();
    let trace = Trace::load(folder.path(), &TraceOptions::default()).unwrap();
    assert_eq!(trace.nodes(), 2);
    assert_tracks(&trace, "a", &[&[[0.0, 0.0, 0.0], [10.0, 100.0, 0.0]]]);
    assert_noted(&trace, "README");
    let is_read =
        |name| crate::trace::is_file_of_trace(&folder.path().join(name), &[folder.path()]);
    assert_eq!(["a.csv", "README", "new.csv"].map(is_read), [true, false, false]);
}

#[test]
fn archives_are_read_within_their_limits() {
    let (text, mut tar) = (journey(0, 500), tar::Builder::new(Vec::new()));
    let mut header = tar::Header::new_gnu();
    header.set_size(text.len() as u64);
    tar.append_data(&mut header, "a.csv", text.as_bytes()).unwrap();
    for archive in [tar.into_inner().unwrap(), zip_of(&[("a.csv", text)])] {
        assert_eq!(read_bytes(&archive).unwrap().duration(), 10.0);
        assert_damage_is_survived(&archive);
        let nested = (0..3).fold(archive, |inner, _| zip_of(&[("inner", inner)]));
        assert!(read_bytes(&nested).unwrap_err().to_string().contains("nested"));
    }
    header.set_size(17 << 30);
    header.set_cksum();
    assert!(read_bytes(header.as_bytes()).unwrap_err().to_string().contains("16 GiB"));
}
