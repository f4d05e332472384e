//! The shaders translate for every backend, keep to the portable limits, and match the host.

use std::mem::offset_of;

use naga::back::{hlsl, msl, pipeline_constants::process_overrides, spv};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{AddressSpace, Expression, Literal, Module, ShaderStage, TypeInner};

use crate::algorithms::passes::forest::gpu::shaders as forest;
use crate::algorithms::passes::forest::rows;
use crate::algorithms::passes::largest;
use crate::algorithms::passes::propagation::gpu::shaders::{self as propagation, Segment};
use crate::algorithms::passes::propagation::{JUMP_RADIX, Reach, VIOLATES};
use crate::algorithms::passes::spanning;
use crate::engine::fault::{Injector, Kind, LANES, REDRAWS_ENDS, REDRAWS_LABELS};
use crate::engine::gpu::layout::{self, Params, Status, Stripe};
use crate::engine::gpu::shaders::{self as common, Shader};
use crate::graph::ROOT;

fn all() -> impl Iterator<Item = &'static Shader> {
    [common::ALL, largest::ALL, forest::ALL, propagation::ALL, spanning::gpu::ALL].into_iter().flatten()
}

/// Validates with no optional capability.
fn parse(shader: &Shader) -> (Module, ModuleInfo) {
    let source = shader.source();
    let module = naga::front::wgsl::parse_str(&source).unwrap_or_else(|why| panic!("{}", why.emit_to_string(&source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).expect(shader.path);
    (module, info)
}

#[test]
fn every_file_is_part_of_a_shader() {
    for folder in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders")).unwrap() {
        for file in std::fs::read_dir(folder.unwrap().path()).unwrap() {
            let path = file.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(all().any(|shader| shader.source().contains(&text)), "{path:?}");
        }
    }
}

#[test]
fn every_variant_translates_to_spirv_msl_and_hlsl() {
    for shader in all() {
        let (module, info) = parse(shader);
        for (mode, faults, hardware) in (0..11).flat_map(|mode| [(mode, false, false), (mode, true, true)]) {
            let mut constants = vec![("MODE", f64::from(mode)), ("HARDWARE", f64::from(u8::from(hardware)))];
            constants.extend(
                (faults && shader.source().contains("override FAULTS")).then_some(("FAULTS", f64::from(1 + mode % 2))),
            );
            let constants = constants.into_iter().map(|(name, value)| (name.to_owned(), value)).collect();
            let (module, info) =
                process_overrides(&module, &info, Some((ShaderStage::Compute, "main")), &constants).expect(shader.path);

            let words = spv::write_vec(&module, &info, &spv::Options::default(), None).expect(shader.path);
            assert_eq!(words[0], 0x0723_0203);

            let options = msl::Options { lang_version: (2, 0), ..Default::default() };
            let (text, translation) =
                msl::write_string(&module, &info, &options, &Default::default()).expect(shader.path);
            assert!(translation.entry_point_names[0].is_ok() && text.contains("kernel"), "{}", shader.path);

            let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
            let reflection =
                hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).expect(shader.path);
            assert!(reflection.entry_point_names[0].is_ok() && text.contains("numthreads"), "{}", shader.path);
        }
    }
}

/// naga gives structs and arrays a layout in SPIR-V, which Vulkan allows only in buffers.
#[test]
fn no_variable_outside_a_buffer_is_a_struct_or_an_array() {
    for shader in all() {
        let (module, _) = parse(shader);
        let globals = module.global_variables.iter().map(|(_, variable)| variable);
        let own = globals.filter(|variable| matches!(variable.space, AddressSpace::Private | AddressSpace::WorkGroup));
        let mut variables: Vec<_> = own.map(|variable| (&variable.name, variable.ty)).collect();
        for function in module.functions.iter().map(|(_, function)| function).chain([&module.entry_points[0].function])
        {
            variables.extend(function.local_variables.iter().map(|(_, variable)| (&variable.name, variable.ty)));
        }
        for (name, of) in variables {
            let has_layout = matches!(module.types[of].inner, TypeInner::Struct { .. } | TypeInner::Array { .. });
            assert!(!has_layout, "{name:?} in {}", shader.path);
        }
    }
}

#[test]
fn every_shader_keeps_to_the_portable_limits() {
    for shader in all() {
        let (module, _) = parse(shader);
        let variables = || module.global_variables.iter().map(|(_, variable)| variable);
        let buffers = variables().filter(|variable| matches!(variable.space, AddressSpace::Storage { .. })).count();
        let shared = variables().filter(|variable| variable.space == AddressSpace::WorkGroup);
        let shared_bytes: u32 = shared.map(|variable| module.types[variable.ty].inner.size(module.to_ctx())).sum();
        let invocations: u32 = module.entry_points[0].workgroup_size.iter().product();
        assert!(buffers <= 8 && shared_bytes <= 16 << 10 && invocations <= 256, "{}", shader.path);
    }
}

macro_rules! layout {
    ($type:ident: $($field:ident),+) => {
        (stringify!($type), size_of::<$type>(), vec![$((stringify!($field), offset_of!($type, $field))),+])
    };
}

#[test]
fn structs_are_laid_out_as_on_the_host() {
    let (module, _) = parse(&propagation::SWEEP_LONG);
    let hosts = [
        layout!(Injector: key_low, key_high, kind, garbles, last, label_first, first_rank, redraws),
        layout!(Params: injector, keys, vertices, first, end, share, arc_first, arc_end, gate, tick),
        layout!(Stripe: changes, accepted, violations, repaired, faults, swept, checked, workgroups),
        layout!(Status: stripes, signal, registers),
        layout!(Segment: vertex, first, end, siblings, closes, label, slot),
    ];
    for (name, size, fields) in hosts {
        let (_, found) = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).expect(name);
        let TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        let members: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!((*span as usize, members), (size, fields), "{name}");
    }
}

#[test]
fn constants_are_as_on_the_host() {
    let hosts = [
        ("ROOT", ROOT),
        ("ON_ARCS", common::ON_ARCS),
        ("ON_WORDS", common::ON_WORDS),
        ("KIND_STORES", Kind::Stores as u32),
        ("KIND_LANES", Kind::Lanes as u32),
        ("KIND_STUCK", Kind::Stuck as u32),
        ("KIND_TRANSFERRED", Kind::Transferred as u32),
        ("REDRAWS_ENDS", REDRAWS_ENDS),
        ("REDRAWS_LABELS", REDRAWS_LABELS),
        ("LANES", LANES),
        ("VIOLATES", VIOLATES),
        ("WHOLE_SUBTREES", Reach::WholeSubtrees as u32),
        ("IGNORING_CYCLES", Reach::InOrderIgnoringCycles as u32),
        ("KEEPING_CYCLES", Reach::InOrderKeepingCycles as u32),
        ("JUMP_RADIX", JUMP_RADIX),
        ("SAMPLES", largest::SAMPLES as u32),
        ("REGISTERS", layout::REGISTERS as u32),
        ("LARGEST", largest::LARGEST as u32),
        ("LARGEST_SAMPLES", largest::LARGEST_SAMPLES as u32),
        ("HEAD_WITNESSES", forest::HEAD_WITNESSES as u32),
        ("PIECE_WITNESSES", forest::PIECE_WITNESSES as u32),
        ("LAST_DEFERRAL", forest::LAST_DEFERRAL as u32),
        ("GROUP", layout::GROUP),
        ("JOINED", rows::JOINED),
        ("PIECE_ARCS", rows::PIECE_ARCS),
        ("FROM_SNAPSHOT", propagation::FROM_SNAPSHOT),
        ("BOTH_HEADS", forest::BOTH_HEADS),
        ("DOWNWARD_ONLY", forest::DOWNWARD_ONLY),
        ("CLIMBS_BY_LOADS", forest::CLIMBS_BY_LOADS),
        ("FIRST", forest::FIRST),
        ("LATE", forest::LATE),
        ("SEGMENT_GROUP", layout::SEGMENT_GROUP),
        ("SEGMENT_ARCS", propagation::SEGMENT_ARCS),
        ("MOST_SEGMENTS", propagation::MOST_SEGMENTS),
        ("FLATTEN_HOPS", forest::FLATTEN_HOPS),
        ("SYNCHRONOUS", propagation::SYNCHRONOUS),
        ("KEEPS_PARENTS", propagation::KEEPS_PARENTS),
        ("SUSPECTS_ONLY", propagation::SUSPECTS_ONLY),
    ];
    let modules: Vec<Module> = all().map(|shader| parse(shader).0).collect();
    for (name, host) in hosts {
        let values = modules.iter().flat_map(|module| {
            let named = module.constants.iter().filter(|(_, constant)| constant.name.as_deref() == Some(name));
            named.map(|(_, constant)| &module.global_expressions[constant.init])
        });
        let values: Vec<_> = values.collect();
        assert!(
            !values.is_empty() && values.iter().all(|&value| *value == Expression::Literal(Literal::U32(host))),
            "{name}"
        );
    }
}

/// HLSL makes a write of each such load. Those of `begin` run once for a workgroup.
#[test]
fn with_no_faults_forest_on_dx12_loads_nothing_atomically_but_the_status() {
    for shader in forest::ALL.iter().filter(|shader| **shader != forest::FLATTEN_IN_PLACE) {
        let source = shader.source().replace("expected = atomicLoad(&links[high]);", "");
        assert!(!source.replace("fn load_links(", "").contains("load_links("), "{}", shader.path);
        let lines = source.lines().filter(|line| !line.starts_with("fn load_"));
        let mut loaded = lines.flat_map(|line| line.split("atomicLoad(&").skip(1));
        assert!(loaded.all(|word| word.starts_with("status.") || word.starts_with("group_")), "{}", shader.path);
    }
}
