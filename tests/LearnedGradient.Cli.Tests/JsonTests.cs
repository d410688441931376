using System.Text.Json.Nodes;

namespace LearnedGradient.Cli.Tests;

public class JsonTests : CliTest
{
    [Fact]
    public void A_run_ends_with_its_result_in_numbers()
    {
        Assert.Equal("é.npy", (string)Lines(Lgd("simulate --geometry small.json --count 2 -o é.npy --json"))[^1]["output"]);

        JsonNode[] lines =
            Lines(Lgd("reconstruct é.npy --method fbp --rotation-axis 16.25 --pixel-size 0.5 --size 20x30 --json"));
        Assert.Contains(lines, line => (string)line["topic"] == "Center" && (string)line["flags"][0]["flag"] == "--center");
        Assert.Contains(lines, line => (string)line["type"] == "progress");
        JsonNode result = Assert.Single(lines, line => (string)line["type"] == "result");
        Assert.Same(lines[^1], result);
        Assert.Equal("[2,20,30]", result["shape"].ToJsonString());
        Assert.Equal("[1,0.5,0.5]", result["voxel_size"].ToJsonString());
        Assert.Equal(16.25, (double)result["center"]);
        Assert.True(File.Exists(PathOf((string)result["output"])));
    }

    [Fact]
    public void The_fields_names_for_flags_mean_the_same()
    {
        Lgd("simulate --geometry small.json -o scan.npy");
        Assert.Equal(
            Lgd("info scan.npy --source-to-axis 90 --source-to-detector 100 --stripes remove --json"),
            Lgd("info scan.npy --sod 90 --sdd 100 --rings remove --json"));
    }

    [Theory]
    [InlineData("info missing.npy --json", "input", "missing.npy")]
    [InlineData("reconstruct x.npy --method gridrec --json", "input", "--method")]
    [InlineData("reconstruct --json", "input", "reconstruct")]
    [InlineData("info small.json --sod 3 --ringz keep --json", "unknown-option", "--ringz. Did you mean --rings?")]
    public void An_error_is_the_only_line(string command, string kind, string text)
    {
        Outcome outcome = Run(command);
        JsonNode error = Assert.Single(Lines(outcome));
        Assert.Equal((2, "error", kind), (outcome.ExitCode, (string)error["type"], (string)error["kind"]));
        Assert.Contains(text, (string)error["text"]);
    }

    private static JsonNode[] Lines(Outcome outcome)
    {
        Assert.Empty(outcome.Errors);
        JsonNode[] lines = [.. outcome.Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line))];
        Assert.All(lines, line => Assert.Equal(1, (int)line["version"]));
        return lines;
    }
}
