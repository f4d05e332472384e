//! Embedding shaders, and the expansion of their `// #include` lines.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};

/// A compute shader.
#[derive(Clone, Copy)]
pub(crate) struct Shader {
    /// Its file under `shaders/`.
    pub path: &'static str,
    /// The path and the text of that file, and of all that it may include beside those of `common/`.
    pub files: &'static [(&'static str, &'static str)],
}

/// Embeds files of `shaders/`. Each pass becomes a [`Shader`] constant, and for the tests `ALL` lists them.
macro_rules! embed {
    (passes { $($constant:ident = $pass:literal,)+ } included { $($included:literal,)* }) => {
        $(pub(crate) const $constant: $crate::engine::gpu::shaders::Shader =
            $crate::engine::gpu::shaders::Shader { path: $pass, files: FILES };)+

        #[cfg(test)]
        pub(crate) const ALL: &[$crate::engine::gpu::shaders::Shader] = &[$($constant),+];

        static FILES: &[(&str, &str)] = &[
            $(($pass, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $pass))),)+
            $(($included, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $included))),)*
        ];
    };
}
pub(crate) use embed;

embed! {
    passes {
        COPY = "common/copy.wgsl",
        DECAY = "common/decay.wgsl",
        FILL = "common/fill.wgsl",
    }
    included {
        "common/fault.wgsl",
        "common/items.wgsl",
        "common/pass.wgsl",
        "common/prepared_items.wgsl",
        "common/work_list.wgsl",
    }
}

impl Shader {
    /// Its text, and that of every file that it includes, once each. WGSL does not mind their order.
    pub fn source(self) -> String {
        let (mut paths, mut source, mut next) = (vec![self.path], String::new(), 0);
        while let Some(&path) = paths.get(next) {
            let mut files = self.files.iter().chain(FILES);
            let (_, text) = files.find(|(name, _)| *name == path).expect("every included file is embedded");
            for included in text.lines().filter_map(|line| line.strip_prefix("// #include ")) {
                if !paths.contains(&included) {
                    paths.push(included);
                }
            }
            source += text;
            next += 1;
        }
        // WGSL has no default for a constant. `common/pass.wgsl` explains this one.
        if !source.lines().any(|line| line.starts_with("const COPIES_REGISTER ")) {
            source += "const COPIES_REGISTER = false;\n";
        }
        source
    }
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.path)
    }
}

/// The number of each binding in `source`, by its name.
pub(super) fn bindings(source: &str) -> HashMap<String, u32> {
    let binding = |line: &str| {
        let (number, rest) = line.strip_prefix("@group(0) @binding(")?.split_once(')')?;
        let (name, _) = rest.split_once("> ")?.1.split_once(':')?;
        Some((name.to_owned(), number.parse().ok()?))
    };
    source.lines().filter_map(binding).collect()
}
