namespace LearnedGradient.Cli.Tests;

public class ConeTests : CliTest
{
    private const string Distances = "--source-to-axis 100 --source-to-detector 200 --spacing 2";

    public ConeTests() => GeometryFile.Write(PathOf("cone.json"), new ConeBeam(
        Angles.Even(24, 0, -15), new FlatPanel(32, 24, 2, center: 16.2, centerRow: 12.4, rollDegrees: 1.5), 100, 200));

    [Fact]
    public void Flags_say_what_a_geometry_file_says()
    {
        Lgd("simulate --geometry cone.json -o scan.npy");
        FreshLgd("reconstruct scan.npy --method fbp -o filed.npy --report filed.html");
        Assert.Contains("Slice 12 of the result", File.ReadAllText(PathOf("filed.html")));
        File.Delete(PathOf("scan.json"));
        string flags = $"--beam cone {Distances} --reverse --center 16.2 --center-row 12.4 --roll 1.5";
        Lgd($"reconstruct scan.npy {flags} --method fbp -o flagged.npy");
        Assert.Equal(Values("filed.npy"), Values("flagged.npy"));

        Lgd($"info scan.npy {flags} --save-geometry saved.json");
        Assert.Equal(GeometryFile.ReadCone(PathOf("cone.json")), GeometryFile.ReadCone(PathOf("saved.json")));
        Assert.Contains("roll 1.5 degrees", Lgd("info saved.json").Output);
    }

    [Fact]
    public void The_learned_method_beats_FDK_against_the_truth_and_on_held_out_views()
    {
        Lgd("simulate --geometry cone.json -o scan.npy --truth truth.npy");
        Lgd("evaluate scan.npy --truth truth.npy --compare fbp --csv truth.csv --report truth.html");
        Assert.InRange(Scores("truth.csv", "psnr_db")["learned"] - Scores("truth.csv", "psnr_db")["fbp"], 3, 30);
        Lgd("evaluate scan.npy --hold-out 2 --compare fbp --csv held.csv");
        Assert.InRange(Scores("held.csv", "held_out_error")["learned"], 0.01, Scores("held.csv", "held_out_error")["fbp"]);
    }

    [Theory]
    [InlineData("--helical-pitch 12 --arc 720")]
    [InlineData("--laminography-angle 20 --detector curved --row-spacing 3")]
    public void Another_orbit_is_saved_simulated_and_scored(string orbit)
    {
        Lgd("simulate --geometry cone.json -o circle.npy");
        File.Delete(PathOf("circle.json"));
        Lgd($"info circle.npy --beam cone {Distances} --center 15.5 --roll 0 {orbit} --save-geometry orbit.json");

        Lgd("simulate --geometry orbit.json -o scan.npy --truth truth.npy");
        Lgd("evaluate scan.npy --truth truth.npy --compare fbp --csv truth.csv --report truth.html");

        Assert.Contains("\"version\": 3", File.ReadAllText(PathOf("scan.json")));
        Assert.InRange(Scores("truth.csv", "psnr_db")["learned"] - Scores("truth.csv", "psnr_db")["fbp"], 2, 30);
    }

    [Fact]
    public void Fan_distances_alone_mean_fans_and_bring_a_warning()
    {
        Lgd("simulate --geometry cone.json -o scan.npy");
        File.Delete(PathOf("scan.json"));
        Assert.Contains("--beam cone", Warnings(Lgd($"info scan.npy --projections {Distances}")));
        Assert.DoesNotContain("--beam cone", Warnings(Lgd($"info scan.npy --projections --beam fan {Distances}")));
        Assert.Contains("--source-to-axis", Run("info scan.npy --beam cone").Errors);
        Assert.Contains("--beam cone", Run("info scan.npy --center-row 3").Errors);
    }
}
