//! Embedding shaders, the expansion of their `// #include` lines, and the functions that expose their buffers.

use std::hash::{Hash, Hasher};

/// The values of a shader's `FAULTS` other than 0.
pub(crate) const ON_ARCS: u32 = 1;
pub(crate) const ON_WORDS: u32 = 2;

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
        if paths.contains(&"common/fault.wgsl") {
            source += &bindings(&source).map(|binding| binding.accessors()).collect::<String>();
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

/// A buffer that a shader declares.
pub(super) struct Binding<'a> {
    pub name: &'a str,
    pub number: u32,
    is_writable: bool,
    /// Its type, as WGSL spells it.
    holds: &'a str,
}

pub(super) fn bindings(source: &str) -> impl Iterator<Item = Binding<'_>> {
    source.lines().filter_map(|line| {
        let (number, rest) = line.strip_prefix("@group(0) @binding(")?.split_once(')')?;
        let (space, rest) = rest.split_once("> ")?;
        let (name, holds) = rest.strip_suffix(';')?.split_once(": ")?;
        Some(Binding { name, number: number.parse().ok()?, is_writable: space.ends_with("read_write"), holds })
    })
}

impl Binding<'_> {
    /// The functions that `common/fault.wgsl` describes. WGSL cannot pass a buffer to a function, so each has its own.
    fn accessors(&self) -> String {
        let Self { name, number, .. } = self;
        let mut text = format!("fn {name}_key() -> u32 {{ return params.keys[{}][{}]; }}\n", number / 4, number % 4);
        let stored = format!("stored({name}_key(), at, word)");
        let (load, store) = match self.holds {
            "array<u32>" => (format!("{name}[at]"), format!("{name}[at] = {stored}")),
            "array<atomic<u32>>" => (format!("atomicLoad(&{name}[at])"), format!("atomicStore(&{name}[at], {stored})")),
            _ => return text,
        };
        text += &format!("fn load_{name}(at: u32) -> u32 {{ return loaded({name}_key(), at, {load}); }}\n");
        if self.is_writable {
            text += &format!("fn store_{name}(at: u32, word: u32) {{ {store}; }}\n");
        }
        text
    }
}
