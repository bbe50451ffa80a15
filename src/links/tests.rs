use std::fs;

use proptest::prelude::*;

use super::{packing::pack_any, *};
use crate::{
    export::Source,
    lessons::{LESSONS, Lesson},
    physics::diagnostics::tracers::TracerStart,
    plots::{
        Need, Panel, View,
        figure::{AxisKey, page::Page, svg},
        panels,
    },
    setup::{Setup, Shown, knobs::Knob, presets::PRESETS},
    testing::*,
};

const BASE: &str = "https://physics.example.edu/~lecturer/plasma/";

fn refusal(address: &str) -> String {
    Link::parse(address).unwrap_err().to_string()
}

/// A link comes back with its setups' defaults written out.
fn resolved(mut link: Link) -> Link {
    link.setup = link.setup.resolved();
    link.pinned = link.pinned.iter().map(Setup::resolved).collect();
    link
}

#[track_caller]
fn assert_survives(link: &Link) {
    let back = Link::parse(&format!("{BASE}{}", link.fragment().unwrap())).unwrap();
    assert_eq!(resolved(back), resolved(link.clone()));
}

/// A link that uses every key.
fn elaborate() -> Link {
    let text =
        fs::read_to_string(sample("lesson-1.toml")).unwrap().replace("\"landau-weak\"", "\"mine.toml\"");
    let lesson = Lesson::read(&text, &|_| Ok(preset("landau-weak", "title=Mine").to_toml())).unwrap();
    let mut link = Link::of_step(lesson, 0);
    link.setup = link.setup.with(&["species.electrons.amplitude=0.2"]).unwrap();
    link.pinned = vec![preset("two-stream", "")];
    link.tracers.push(TracerStart { species: 1, time: 2.0, x: 3.0, v: -0.01 });
    link.time = Some(12.5);
    link.follows_sliders = false;
    link.opens_cfl_lab = true;
    link.embedding = Some(Embedding { sliders: vec![Knob::WaveNumber, Knob::Cfl], dark: true });
    link.view = View {
        panels: vec![panels::average::PANEL.of(1), panels::modes::PANEL],
        enlarged: Some(panels::modes::PANEL),
        shown: [(1, Shown::Logarithm)].into(),
        zoom: [(AxisKey("t", 0), [1.0, 9.5])].into(),
        fixed_limits: [(AxisKey("δf", 0), 0.004)].into(),
        fit_window: Some([2.0, 8.0]),
        root: Some([1.4, -0.15]),
        theory: true,
        si: true,
        cells: true,
        ..View::default()
    };
    link
}

#[test]
fn every_key_survives() {
    assert_survives(&elaborate());
}

#[test]
fn format_1_opens_whole() {
    let samples = fs::read_to_string(sample("links-1.txt")).unwrap();
    let links: Vec<Link> = samples.lines().map(|line| Link::parse(line).unwrap()).collect();
    let [changed_preset, built_in_lesson, own_lesson] = &links[..] else { panic!("three samples") };
    assert_eq!(changed_preset.setup.species[1].mass, 100.0);
    assert_eq!(changed_preset.setup.cells, 200);
    assert_eq!(changed_preset.time, Some(150.0));
    let (lesson, index) = built_in_lesson.lesson.as_ref().unwrap();
    assert_eq!([&lesson.id, &lesson.steps[*index].id], ["trapping", "ride"]);
    let expected = elaborate();
    assert_eq!(own_lesson.view, View { root: None, ..expected.view });
    assert_eq!(own_lesson.tracers, expected.tracers);
    assert_eq!(own_lesson.embedding, expected.embedding);
    assert_eq!(own_lesson.setup.species[0].modes[0].amplitude, 0.2);
    assert_eq!(own_lesson.pinned.len(), 1);
    assert_eq!(own_lesson.lesson.as_ref().unwrap().0.steps[0].setup.title, "Mine");
    assert!(own_lesson.opens_cfl_lab && !own_lesson.follows_sliders);

    let base = base::from_toml(&fs::read_to_string(sample("base-1.toml")).unwrap());
    assert_eq!(base.unwrap(), BASE);
}

#[test]
fn format_2_opens_whole() {
    let text = fs::read_to_string(sample("links-2.txt")).unwrap();
    assert!(text.contains("#v2."));
    let setup = Link::parse(&text).unwrap().setup;
    assert_eq!(
        (setup.title.as_str(), setup.cells, setup.field_law.boltzmann().is_some()),
        ("Ion-acoustic soliton", 96, true)
    );
}

/// Each line of a sample has a link, and the IDs of its lesson and its step.
#[test]
fn a_link_of_any_format_finds_its_step_in_a_rewritten_course() {
    let later = &*Vec::from_iter(LESSONS.iter().map(rewritten)).leak();
    for (name, version) in [("links-1-steps.txt", "#v1."), ("links-3.txt", "#v3.")] {
        for line in fs::read_to_string(sample(name)).unwrap().lines() {
            let [address, lesson_id, step_id] = Vec::from_iter(line.split(' '))[..] else { panic!("{line}") };
            assert!(address.contains(version));
            let [now, then] = [LESSONS, later]
                .map(|course| read::link(&packing::unpack(address).unwrap(), course).unwrap());
            assert_eq!(now.setup, then.setup);
            for (lesson, index) in [now.lesson.unwrap(), then.lesson.unwrap()] {
                assert_eq!([&lesson.id, &lesson.steps[index].id], [lesson_id, step_id]);
            }
        }
    }
}

/// A sample link would notice a change only in the parts that it copies.
#[test]
fn the_dictionaries_never_change() {
    assert_eq!(crc32fast::hash(include_bytes!("../../assets/link-dictionary-3.txt")), 0xc555_bad3);
    assert_eq!(crc32fast::hash(include_bytes!("../../assets/link-dictionary-2.txt")), 0x3370_d5fa);
    assert_eq!(crc32fast::hash(include_bytes!("../../assets/link-dictionary-1.txt")), 0xf512_c113);
}

#[test]
fn a_preset_with_a_few_changes_takes_under_200_characters() {
    for known in PRESETS {
        let mut setup = preset(known.name, "scheme.end_time=12.5 species.0.cells=96");
        setup.edit().length *= 1.1;
        let mut link = Link { time: Some(7.25), ..Link::of_setup(setup) };
        link.view.panels = vec![panels::phase_space::PANEL, panels::modes::PANEL];
        let address = format!("{BASE}{}", link.fragment().unwrap());
        assert!(address.len() < 200, "{}: {address}", known.name);
    }
}

#[test]
fn every_step_of_every_lesson_has_a_short_link_that_starts_without_a_question() {
    for known in LESSONS {
        let lesson = Lesson::from_toml(known.text).unwrap();
        for index in 0..lesson.steps.len() {
            let link = Link::of_step(lesson.clone(), index);
            assert_survives(&link);
            assert!(link.fragment().unwrap().len() < 60);
            assert_eq!(link.cost_warning(), None);
        }
    }
}

#[test]
fn a_link_that_is_cut_anywhere_says_so() {
    let address = format!("{BASE}{}", elaborate().fragment().unwrap());
    for end in BASE.len()..address.len() {
        assert!(refusal(&address[..end]).contains("cut short"), "at {end}");
    }
}

#[test]
fn a_changed_character_never_gives_another_experiment() {
    let link = Link::of_setup(preset("two-stream", "scheme.end_time=33 title=Ours").resolved());
    let fragment = link.fragment().unwrap();
    for place in "#v1.".len()..fragment.len() {
        for character in ["A", "x", "7", "%", "é"] {
            let changed = format!("{}{character}{}", &fragment[..place], &fragment[place + 1..]);
            match Link::parse(&changed) {
                Ok(same) => assert_eq!(same, link),
                Err(error) => assert!(error.to_string().starts_with("this link is"), "{error}"),
            }
        }
    }
}

#[test]
fn line_breaks_and_a_closing_bracket_are_forgiven() {
    let fragment = elaborate().fragment().unwrap();
    let mailed = format!(" <{BASE}{}\r\n  {}>.", &fragment[..50], &fragment[50..]);
    assert_eq!(Link::parse(&mailed).unwrap(), Link::parse(&fragment).unwrap());
}

/// What each filter makes of an address.
const FILTERS: [fn(&str) -> String; 7] = [
    |address| format!("https://eur01.safelinks.example/?url={}&data=05%7C02&reserved=0", escaped(address)),
    |address| {
        format!(
            "https://search.example/url?q={}&sa=D",
            address.replace('%', "%25").replace('&', "%26").replace('#', "%23")
        )
    },
    |address| format!("https://secure-web.example/1aB-c_D/{}", escaped(address)),
    |address| {
        format!("https://filter.example/?from={}&a={}", escaped("https://mail.example/"), escaped(address))
    },
    |address| format!("https://filter.example/url?a={}&c=E,1", escaped(address).replace("%3A", "%3a")),
    |address| {
        let field = escaped(address).replace('-', "%2D").replace('_', "%5F").replace("%2F", "_");
        format!("https://urldefense.example/v2/url?u={}&d=DwMFaQ&e=", field.replace('%', "-"))
    },
    |address| {
        use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
        let marks = ['#', '~', '%', '*', '!', '$', ';'];
        let list = URL_SAFE_NO_PAD.encode(String::from_iter(address.matches(marks)));
        let starred =
            address.replace(marks, "*").replace("***", "\0B").replace("**", "\0A").replace('\0', "**");
        format!("https://urldefense.example/v3/__{starred}__;{list}!!AbC!dEf$")
    },
];

fn escaped(text: &str) -> String {
    let kept = const { &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.') };
    percent_encoding::utf8_percent_encode(text, kept).to_string()
}

#[test]
fn a_link_is_read_through_any_two_mail_filters() {
    let fragment = elaborate().fragment().unwrap();
    let address = format!("{BASE}{fragment}");
    let text = packing::unpack(&address).unwrap();
    let mut changed = Vec::from(["%23", "%2523", "%252523"].map(|hash| address.replace('#', hash)));
    changed.push(format!("{BASE}#{}?utm_source=mail", fragment[1..].replace('-', "%2D")));
    for first in FILTERS {
        changed.push(first(&address));
        changed.push(first(&address.replace('#', "%23")));
        changed.extend(FILTERS.map(|second| second(&first(&address))));
    }
    for mailed in changed {
        assert!(is_link(mailed.as_ref()));
        assert_eq!(packing::unpack(&mailed).as_ref(), Ok(&text), "{mailed}");
        assert_eq!(base::check(&mailed).unwrap(), BASE, "{mailed}");
    }
    assert!(is_link(format!("vlasoscope.html%23{}", &fragment[1..]).as_ref()));
}

#[test]
fn a_filter_is_not_blamed_for_a_cut_link_nor_seen_in_a_base() {
    let address = format!("{BASE}{}", elaborate().fragment().unwrap());
    for filter in FILTERS {
        let message = refusal(&filter(&address[..address.len() - 9]));
        assert!(message.contains("cut short") && !message.contains("filter"), "{message}");
    }
    assert!(refusal("https://protect.example/s/AbCd?domain=example.edu").contains("follow it in a browser"));
    let proxy = "https://proxy.example/login?url=https://example.org/plasma/";
    assert_eq!(base::check(proxy).unwrap(), proxy);
    assert_eq!(base::check(&format!("{proxy}#v1.AAAA")).unwrap(), proxy);
}

#[test]
fn a_newer_a_swollen_or_a_false_link_is_refused_by_name() {
    let landau = preset("landau-weak", "").to_toml();
    let setup = format!("setup = '''{landau}'''\n");
    let lesson_naming = |file: &str, steps: usize| {
        let steps = "[[step]]\ntitle = \"S\"\n".repeat(steps);
        format!("lesson_text = '''title = \"T\"\nsetup = \"{file}\"\n{steps}'''\n")
    };
    let padded_file = format!("[[file]]\nname = 'a.toml'\ntext = '''#{}\n{landau}'''", "x".repeat(50_000));
    let on_disk = sample("setup-1.toml").display().to_string().replace('\\', "/");
    for (address, expected) in [
        ("#v4.AAAA".into(), "format 4, which is newer"),
        (pack_any("lesson = 'trapping'\nstep_id = 'later'"), "no step 'later' in \"Trapping\"; update"),
        ("#chapter-3".into(), "damaged"),
        (pack_any(&"#".repeat(1 << 20)), "too large"),
        (pack_any("time = 3"), "neither a setup nor a lesson"),
        (pack_any("setup = 'domain.cells = 0'\ntime = 3"), "domain.cells"),
        (pack_any(&format!("{setup}panels = ['hologram']")), "no panel 'hologram'"),
        (pack_any(&format!("{setup}time = nan")), "finite"),
        (pack_any(&format!("{setup}tracer = [{{ species = 2 }}]")), "from 0 to 1"),
        (pack_any(&lesson_naming(&on_disk, 1)), "holds no file"),
        (pack_any(&(lesson_naming("a.toml", 100) + &padded_file)), "too large for a link"),
    ] {
        let message = refusal(&address);
        assert!(message.contains(expected) && !message.contains("unknown key"), "{message}");
    }
}

#[test]
fn a_large_or_long_run_is_asked_about_wherever_in_the_link_it_is() {
    let small = preset("landau-weak", "");
    assert_eq!(Link::of_setup(preset("ion-acoustic", "")).cost_warning(), None);
    for costly in
        [preset("ion-acoustic-s1", "scheme.end_time=1"), preset("landau-weak", "scheme.end_time=1e6")]
    {
        let text =
            "title = 'T'\nstep = [{ title = 'A', setup = 'landau-weak' }, { title = 'B', setup = 'b.toml' }]";
        let lesson = Lesson::read(text, &|_| Ok(costly.to_toml())).unwrap();
        assert!(Link::of_step(lesson, 0).cost_warning().is_some());
        assert!(
            Link { pinned: vec![costly.clone()], ..Link::of_setup(small.clone()) }.cost_warning().is_some()
        );
        assert!(Link::of_setup(costly).cost_warning().is_some());
    }
}

#[test]
fn a_base_and_a_title_stay_text_in_html() {
    let base = base::check(" https://example.org/a b/\"><script>?x=1&y=2#v1.old ").unwrap();
    assert_eq!(base, "https://example.org/a%20b/%22%3E%3Cscript%3E?x=1&y=2");
    let html = base::iframe(&base, "\"><b>&");
    assert!(html.contains("x=1&amp;y=2") && html.contains("title=\"&quot;&gt;&lt;b&gt;&amp;\""));
    for typed in ["example.org", "javascript:alert(1)", "https://", ""] {
        assert!(base::check(typed).is_err(), "{typed}");
    }
}

fn any_magnitude() -> impl Strategy<Value = f64> {
    let exponent = prop_oneof![-308.0..308.0f64, -20.0..20.0f64];
    (prop::sample::select(vec![-1.0, 1.0]), exponent).prop_map(|(sign, exponent)| sign * 10f64.powf(exponent))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_setup_with_any_title_survives(setup in any_setup(-1.0..1.0), title in prop::collection::vec(prop::sample::select(vec!["'", "\"", "'''", "\\", "#", "{", "\n", "\r", "“", "−", "é", "1,5", " "]), 0..20)) {
        let mut setup = setup;
        setup.edit().title = format!("a{}", title.concat());
        assert_survives(&Link::of_setup(setup));
    }

    #[test]
    fn any_zoom_and_limit_can_be_drawn(a in any_magnitude(), b in any_magnitude(), limit in any_magnitude()) {
        let mut source = Source::open(&sample("run-1")).unwrap();
        let page = Page { size: [400, 300], dark: false };
        let range = [a.min(b), a.max(b)];
        source.view.panels = Panel::all(source.runs[0].setup());
        source.view.panels.retain(|panel| !panel.needs(Need::Preview));
        source.view.panels.push(panels::phase_space::PANEL.of(9));
        source.seek(source.end(), &|_| Ok(())).unwrap();
        for (_, chart) in source.picture(page).charts {
            let bar = chart.heatmap.as_ref().map(|(_, scale)| scale.key);
            for key in [chart.x.key, chart.y.key].into_iter().chain(bar) {
                source.view.zoom.insert(key, range);
                source.view.fixed_limits.insert(key, limit.abs());
            }
        }
        source.view.fit_window = Some(range);
        let drawing = svg::document(&source.picture(page), page).unwrap();
        prop_assert!(drawing.len() < 5_000_000);
    }
}
