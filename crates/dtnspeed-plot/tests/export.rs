//! The three file formats.

use dtnspeed_plot::{Figure, ImageFormat, Panel, Scale, Series};

fn figure(note: &str) -> Figure {
    let line = Series::line([[0.0, 1.0], [1.0, 2.0]]);
    Figure::new([Panel::new(Scale::linear("x"), Scale::linear("y")).with([line])]).note(note)
}

#[test]
fn one_figure_gives_one_file_in_each_format() {
    for (extension, signature) in [("svg", &b"<svg"[..]), ("PNG", b"\x89PNG"), ("pdf", b"%PDF")] {
        let format = ImageFormat::from_extension(extension).unwrap();
        let bytes = figure("a note").render(format).unwrap();
        assert!(bytes.starts_with(signature));
        assert_eq!(bytes, figure("a note").render(format).unwrap());
    }
    assert_eq!(ImageFormat::from_extension("jpg"), None);
}

/// The notes are one line each, so the layouts are the same and only the letters differ.
#[test]
fn text_reaches_the_pixels_and_the_pdf() {
    for format in [ImageFormat::Png, ImageFormat::Pdf] {
        let size = |note| figure(note).render(format).unwrap().len();
        assert!(size("Sphinx of black quartz, judge my vow") > size(".") + 1000, "{format:?}");
    }
}
