use chord_convolver_dsp::harmony::QUALITIES;
use chord_convolver_dsp::{PitchClassSet, Progression};

#[test]
fn symbols_are_read_as_musicians_type_them() {
    let table: &[(&[&str], &[u8])] = &[
        (
            &["Cmaj7", "CM7", "CΔ7", "C∆", "cmaj7", "CMAJ7", "CMaj7", "Cma7", "Cmajor7", "Em/c"],
            &[0, 4, 7, 11],
        ),
        (&["cm7", "C-7", "CMIN7", "Cmi7", "Cminor7"], &[0, 3, 7, 10]),
        (&["f#m7b5", "F♯ø7", "Gbm7(♭5)", "F#MIN7B5", "f#m7-5"], &[6, 9, 0, 4]),
        (&["B♭7(#9)", "bb7#9", "BB7♯9", "A#7+9"], &[10, 2, 5, 8, 1]),
        (&["C6/9", "C69", "C6/9/E"], &[0, 4, 7, 9, 2]),
        (&["Dsus4", "dsus", "DSUS4", "D4"], &[2, 7, 9]),
        (&["C/Bb", "c/bb", "C7", "Cdom7", "C⁷"], &[0, 4, 7, 10]),
        (&["Cdim7", "CDIM7", "C°7", "Co7"], &[0, 3, 6, 9]),
        (&["C7b9", "C7-9", "C7(b9)"], &[0, 4, 7, 10, 1]),
        (&["Cadd9", "C2", "CADD9"], &[0, 2, 4, 7]),
        (&["Cmadd9", "Cm(add9)"], &[0, 2, 3, 7]),
        (&["CmM7", "Cm(maj7)", "Cmmaj7"], &[0, 3, 7, 11]),
        (&["[C E G#]", "[c,e,ab]", "[ 0, 4, 20 ]", "C+", "Caug"], &[0, 4, 8]),
        (&["b", "B", "Cb"], &[11, 3, 6]),
        (&["N.C.", "n.c.", "NC", "[]"], &[]),
    ];
    for (spellings, notes) in table {
        for text in *spellings {
            assert_eq!(text.parse(), Ok(PitchClassSet::of(notes)), "{text}");
        }
    }
    for text in ["", "H7", "Cxyz", "C/", "C/H", "[C E", "[C X]", "[-1]", "7", "C/E/G", "C½"] {
        assert!(text.parse::<PitchClassSet>().is_err(), "{text}");
    }
}

#[test]
fn every_set_has_a_name_that_reads_back() {
    for set in (0..4096).map(PitchClassSet::from_bits) {
        assert_eq!(set.to_string().parse(), Ok(set), "{set}");
    }
    for quality in QUALITIES {
        assert_eq!(format!("Eb{}", quality.suffix).parse(), Ok(quality.on(3)), "{quality:?}");
    }
    let names = [&[0, 4, 7, 11][..], &[9, 0, 4, 7], &[0, 1, 2], &[]]
        .map(|notes| PitchClassSet::of(notes).to_string());
    assert_eq!(names, ["Cmaj7", "Am7", "[C C# D]", "N.C."]);
}

fn layout(text: &str) -> Vec<String> {
    let progression: Progression = text.parse().unwrap();
    progression.steps().iter().map(|step| format!("{}:{}", step.bar, step.chord)).collect()
}

#[test]
fn bars_are_split_by_bar_lines_or_else_by_chords() {
    assert_eq!(layout("Dm7, G7\nC"), ["0:Dm7", "1:G7", "2:C"]);
    assert_eq!(layout("| Dm7 G7 || [C, E, G] |% N.C.|"), ["0:Dm7", "0:G7", "1:C", "2:C", "2:N.C."]);
    assert_eq!(layout("C7(b9, #11) F|").len(), 2);
}

#[test]
fn a_position_finds_its_chord_in_both_directions() {
    let song: Progression = "C F G | Am".parse().unwrap();
    let found = [(0, 0.0), (0, 0.34), (2, 0.99), (1, 0.5), (-1, 0.0), (-2, 1.0)]
        .map(|(bar, at)| song.locate(bar, at).0);
    assert_eq!(found, [0, 1, 2, 3, 3, 2]);
    assert_eq!(song.chord(5), song.chord(1));
}

#[test]
fn a_fault_points_at_its_word() {
    let many = "C ".repeat(64) + "F#m";
    for (text, word, message) in [
        ("Dm7 | G♭x7 | C", "G♭x7", "chord 2: \"G♭x7\" is not a chord"),
        ("C [C E Q]", "[C E Q]", "\"Q\" is not a note"),
        ("C [C E | F", "[C E", "closing ]"),
        ("% C", "%", "repeat"),
        (" | ", " | ", "no chords"),
        (&many, "F#m", "limit of 64"),
        (&(" ".repeat(4096) + "C"), "C", "4 kB"),
    ] {
        let error = text.parse::<Progression>().unwrap_err();
        assert_eq!(&text[error.span.clone()], word);
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn no_text_makes_the_reader_panic() {
    let pieces: Vec<&str> = "C f B b # ♭ m M maj dim aug sus add omit no alt Δ ° ø + - / ( ) [ ] | % , 2 3 4 5 6 7 9 11 13 255 99999999999 İ ß ⁷ ½ ٣ \u{0} \u{feff}"
        .split(' ')
        .chain([" ", "\n"])
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut read = 0;
    for round in 0..200_000 {
        let tail = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]);
        let text: String = ["C"].into_iter().take(round % 4).chain(tail).collect();
        match text.parse::<Progression>() {
            Ok(_) => read += 1,
            Err(error) => assert!(text.get(error.span).is_some(), "{text}"),
        }
    }
    assert!(read > 1000);
}
