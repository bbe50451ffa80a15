fn main() -> std::process::ExitCode {
    vlasoscope::main()
}
