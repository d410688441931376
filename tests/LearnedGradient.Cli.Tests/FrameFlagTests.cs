namespace LearnedGradient.Cli.Tests;

public class FrameFlagTests
{
    [Theory]
    [InlineData("scan --flat a b --dark c d", "scan --flat a --flat b --dark c --dark d")]
    [InlineData("--flat a b --dark c scan", "--flat a --flat b --dark c scan")]
    [InlineData("--flat a b scan --arc 9", "--flat a --flat b scan --arc 9")]
    public void The_files_that_a_shell_makes_of_a_pattern_each_get_the_flag_and_the_scan_does_not(string typed, string meant)
    {
        IEnumerable<string[]> readings = ScanFlags.WithFlagForEachFrame(["info", .. typed.Split(' ')]);
        Assert.Equal($"info {meant}", string.Join(' ', readings.First(words => Program.CreateRoot().Parse(words).Errors is [])));
    }
}
