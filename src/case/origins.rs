//! Where each setting was written, so that a fault in it can point there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::Fault;
use crate::formats::text::TextFile;

pub(super) struct Origins {
    /// The case file or fort.15, for keys that were not written at all.
    file: PathBuf,
    /// By dotted key, with list items as `key[0]`.
    places: BTreeMap<String, Origin>,
}

struct Origin {
    /// What the user calls the setting, if not by its key.
    name: Option<String>,
    /// Only its place is used.
    place: Fault,
}

impl Origins {
    pub fn new(file: &Path) -> Self {
        Self { file: file.to_owned(), places: BTreeMap::new() }
    }

    pub fn record(&mut self, key: &str, name: Option<&str>, file: &TextFile, line: usize) {
        self.record_place(key, name, file.fault(line, "", ""));
    }

    pub fn record_place(&mut self, key: &str, name: Option<&str>, place: Fault) {
        self.places.insert(key.to_owned(), Origin { name: name.map(str::to_owned), place });
    }

    pub fn record_override(&mut self, key: &str) {
        self.places.retain(|known, _| {
            !known.strip_prefix(key).is_some_and(|rest| rest.starts_with(['.', '[']))
        });
        self.record_place(
            key,
            Some(&format!("{key}, set on the command line,")),
            Fault::new("", ""),
        );
    }

    /// A fault at the key's line, or else at that of the nearest table that holds it. The problem
    /// is a sentence of which the key is the subject.
    pub fn fault(&self, key: &str, predicate: impl AsRef<str>, remedy: impl Into<String>) -> Fault {
        let name = self.places.get(key).and_then(|origin| origin.name.as_deref()).unwrap_or(key);
        self.fault_at(key, format!("{name} {}", predicate.as_ref()), remedy)
    }

    /// The same, for a problem that is a whole sentence.
    pub fn fault_at(&self, key: &str, problem: String, remedy: impl Into<String>) -> Fault {
        let enclosing = key.rmatch_indices(['.', '[']).map(|(end, _)| &key[..end]);
        let fault = Fault::new(problem, remedy);
        match [key].into_iter().chain(enclosing).find_map(|key| self.places.get(key)) {
            Some(Origin { place, .. }) => {
                Fault { problem: fault.problem, remedy: fault.remedy, ..place.clone() }
            }
            None => fault.in_file(&self.file),
        }
    }
}

/// "did you mean …" if one of the known words is close, otherwise the list of them.
pub(super) fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let likeness = |other: &str| strsim::jaro_winkler(&word.to_lowercase(), &other.to_lowercase());
    let list = known.join(", ");
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.7 => {
            format!("did you mean `{nearest}`? The choices are: {list}")
        }
        Some(_) => format!("use one of: {list}"),
        None => "remove it".to_owned(),
    }
}
