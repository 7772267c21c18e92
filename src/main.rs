//! The `truepos` command.

mod allocator;

#[global_allocator]
static ALLOCATOR: allocator::BySize = allocator::BySize;

fn main() -> std::process::ExitCode {
    let code = truepos::__command();
    allocator::keep_until_exit();
    code
}
