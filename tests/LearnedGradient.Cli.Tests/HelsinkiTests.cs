using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace LearnedGradient.Cli.Tests;

/// <summary>The Helsinki sample, and the model that it made.</summary>
public class HelsinkiTests : CliTest
{
    private static readonly string Model = Path.Combine(AppContext.BaseDirectory, "model.safetensors");

    [ReferenceFact]
    public void The_score_on_the_teaching_scans_holds()
    {
        string output = Sample("score", Model, ReferenceData.PathOf("measured/htc"));
        string total = Regex.Match(output, "In all: ([0-9.]+)").Groups[1].Value;
        Assert.Equal(20.63, double.Parse(total, CultureInfo.InvariantCulture), 0.02);
    }

    [ReferenceFact]
    public void The_command_reconstructs_a_limited_scan_that_fits_and_warns_of_another_object()
    {
        File.Copy(Model, PathOf("helsinki.safetensors"));
        const string Options = "--size 512 --model helsinki.safetensors";
        Assert.Matches("Fit: +good", Lgd($"reconstruct @measured/htc_90deg.mat {Options} -o disc.npy").Output);
        Assert.Matches("Fit: +bad", Lgd($"reconstruct @measured/quail.mat {Options} -o quail.npy").Output);
        Assert.InRange(Values("disc.npy").Count(value => value is > 0.01f and < 0.034f), 1, 0.07 * 512 * 512);
    }

    [Fact]
    public void A_short_run_leaves_a_model_with_the_same_setup()
    {
        Sample("train", PathOf("run"), "0.01");
        Assert.Equal(ModelFile.Find(Model).Card.Setup, ModelFile.Find(PathOf("run")).Card.Setup);
    }

    private static string Sample(params string[] arguments) => Succeeded(Finish(Process.Start(
        new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Helsinki.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        }))).Output;
}
