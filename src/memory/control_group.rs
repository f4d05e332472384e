//! The memory that Linux's control groups, of version 1 or 2, leave to this process.

use std::path::{Path, PathBuf};

#[cfg(test)]
mod tests;

/// The bytes left in the fullest of the process's own group and its ancestors. `root` is the
/// root of the file system.
pub(super) fn room(root: &Path) -> Option<u64> {
    let (groups, mounts) = (read(root, "proc/self/cgroup")?, read(root, "proc/self/mountinfo")?);
    let mut rooms = Vec::new();
    for mount in mounts.lines().filter_map(Mount::parse) {
        let Some(own) = groups.lines().find_map(|line| mount.group_in(line)) else { continue };
        // A container may have only its own group mounted, under whatever name the host gives it.
        let below = Path::new(own).strip_prefix(&mount.group).unwrap_or(Path::new(""));
        let top = root.join(mount.point.strip_prefix("/").unwrap_or(&mount.point));
        rooms.extend(below.ancestors().filter_map(|group| room_in(&top.join(group), mount.version)));
    }
    rooms.into_iter().min()
}

#[derive(Clone, Copy)]
enum Version {
    One,
    Two,
}

/// A mounted hierarchy of groups that may limit memory.
struct Mount {
    version: Version,
    /// The group that appears at the mount point.
    group: PathBuf,
    point: PathBuf,
}

impl Mount {
    /// From a line of `mountinfo`: `ID PARENT DEVICE ROOT POINT ... - TYPE SOURCE OPTIONS`.
    fn parse(line: &str) -> Option<Self> {
        let (place, kind) = line.split_once(" - ")?;
        let version = match kind.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if names_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Self { version, group: paths.next()?, point: paths.next()? })
    }

    /// The group in a `line` of `/proc/self/cgroup`, `ID:CONTROLLERS:GROUP`, if it is of this hierarchy.
    fn group_in<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        match self.version {
            Version::One => names_memory(controllers).then_some(group),
            Version::Two => controllers.is_empty().then_some(group),
        }
    }
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The kernel writes these four characters of a mount's paths in octal.
fn unescape(path: &str) -> PathBuf {
    path.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\").into()
}

/// What one group has left, if it has a limit. Cached files do not count, as the kernel drops them at need.
fn room_in(group: &Path, version: Version) -> Option<u64> {
    let number_in = |file: &str| read(group, file)?.trim().parse::<u64>().ok();
    let statistics = read(group, "memory.stat").unwrap_or_default();
    let statistic =
        |name: &str| statistics.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok());
    let (limit, held) = match version {
        Version::One => {
            // This one covers the ancestors that are not mounted, too.
            let inherited = statistic("hierarchical_memory_limit");
            (inherited.or_else(|| number_in("memory.limit_in_bytes"))?, ["total_rss", "total_shmem"])
        }
        Version::Two => (number_in("memory.max")?, ["anon", "shmem"]),
    };
    Some(limit.saturating_sub(held.into_iter().filter_map(statistic).sum()))
}

fn read(folder: &Path, file: &str) -> Option<String> {
    Some(String::from_utf8_lossy(&std::fs::read(folder.join(file)).ok()?).into())
}
