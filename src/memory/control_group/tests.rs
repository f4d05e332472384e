//! Mock trees of `/proc` and `/sys`, laid out as the kernel's documentation of control groups has them.

const VERSION_2: &str = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";
const NO_LIMIT_IN_VERSION_1: &str = "9223372036854771712\n";

/// The room of a process with these `groups` and `mounts`, and these `files` under `/sys/fs/cgroup`.
fn room(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<u64> {
    let root = tempfile::tempdir().unwrap();
    let write = |path: String, text: &str| {
        let path = root.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    };
    write("proc/self/cgroup".into(), groups);
    write("proc/self/mountinfo".into(), &format!("23 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mounts}"));
    for (path, text) in files {
        write(format!("sys/fs/cgroup/{path}"), text);
    }
    super::room(root.path())
}

#[test]
fn the_fullest_of_the_own_group_and_its_ancestors_decides() {
    for (job, step, task, left) in [
        ("9000", "max", "max", 4000),
        ("9000", "2500", "max", 500),
        ("9000", "max", "400", 100),
        ("10", "max", "400", 0),
    ] {
        let files = [
            ("job/memory.max", job),
            ("job/memory.stat", "anon_thp 7\nanon 4500\nfile 3000\nshmem 500\n"),
            ("job/step:0/memory.max", step),
            ("job/step:0/memory.stat", "anon 2000\n"),
            ("job/step:0/task/memory.max", task),
            ("job/step:0/task/memory.stat", "anon 300\n"),
            ("job/other/memory.max", "1"),
        ];
        assert_eq!(room("0::/job/step:0/task\n", VERSION_2, &files), Some(left));
    }
}

#[test]
fn groups_with_no_limit_give_none() {
    assert_eq!(room("0::/user\n", VERSION_2, &[("user/memory.max", "max\n")]), None);
    assert_eq!(room("0::/user\n", "", &[]), None);
}

#[test]
fn version_1_is_found_beside_other_hierarchies() {
    let groups = "5:cpu,cpuacct:/elsewhere\n4:blkio,memory:/yarn/container\n0::/elsewhere\n";
    let mounts = "37 36 0:33 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
        40 36 0:36 / /sys/fs/cgroup/the\\040memory rw - cgroup cgroup rw,blkio,memory\n\
        46 36 0:42 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n";
    for (parent, own, left) in [("8000\n", NO_LIMIT_IN_VERSION_1, 2000), (NO_LIMIT_IN_VERSION_1, "1500\n", 500)] {
        let files = [
            ("the memory/memory.limit_in_bytes", NO_LIMIT_IN_VERSION_1),
            ("the memory/elsewhere/memory.limit_in_bytes", "1\n"),
            ("the memory/yarn/memory.limit_in_bytes", parent),
            ("the memory/yarn/memory.stat", "rss 0\ntotal_cache 900\ntotal_rss 6000\ntotal_rss_huge 7\n"),
            ("the memory/yarn/container/memory.limit_in_bytes", own),
            ("the memory/yarn/container/memory.stat", "total_rss 900\ntotal_shmem 100\n"),
        ];
        assert_eq!(room(groups, mounts, &files), Some(left));
    }
}

#[test]
fn a_container_sees_only_its_part_of_the_tree() {
    assert_eq!(room("0::/\n", VERSION_2, &[("memory.max", "700\n"), ("memory.stat", "anon 200\n")]), Some(500));

    let mounts = "40 36 0:36 /docker/abc /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
    let files = [
        ("memory/memory.limit_in_bytes", NO_LIMIT_IN_VERSION_1),
        ("memory/memory.stat", "hierarchical_memory_limit 700\ntotal_rss 200\n"),
        ("memory/inner/memory.limit_in_bytes", "300\n"),
    ];
    for (group, left) in [("/docker/abc", 500), ("/docker/abc/inner", 300), ("/", 500)] {
        assert_eq!(room(&format!("4:memory:{group}\n"), mounts, &files), Some(left), "{group}");
    }
}
