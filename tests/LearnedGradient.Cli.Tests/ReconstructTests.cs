using System.Diagnostics;

namespace LearnedGradient.Cli.Tests;

public class ReconstructTests : CliTest
{
    [Fact]
    public void A_simulated_sinogram_is_reconstructed_with_no_options()
    {
        FreshLgd("simulate -o sinogram.npy --truth truth.npy");
        Assert.Equal(PaperProblems.Ellipses, GeometryFile.Read(PathOf("sinogram.json")));
        Assert.Contains("model ellipses", FreshLgd("reconstruct sinogram.npy").Output);
        Assert.InRange(Psnr(Values("truth.npy"), Values("sinogram.image.npy")), 31, 40);
        using (ISliceReader image = Npy.Open(PathOf("sinogram.image.npy")))
            Assert.Equal(new StackShape(1, 128, 128, IsStack: false), image.Shape);

        // Without its geometry file, the shape tells.
        File.Delete(PathOf("sinogram.json"));
        Assert.Matches("bundled model ellipses is used.*--arc", Warnings(Lgd("reconstruct sinogram.npy -o again.tif")));
        Assert.Equal(Values("sinogram.image.npy"), Values("again.tif"));
    }

    [Fact]
    public void The_sample_program_gives_the_values_of_the_command()
    {
        var discs = new DiscScan(Views: 40, Cells: 64) { Center = 33, Noise = 0.01 };
        float[] readings = discs.Intensities(3000);
        Save("raw.npy", 40, 64, i => readings[i]);
        Lgd("reconstruct raw.npy -o command.tif");

        string sample = Path.Combine(AppContext.BaseDirectory, "OwnScan.dll");
        Succeeded(Finish(Process.Start(new ProcessStartInfo("dotnet", [sample, PathOf("raw.npy"), PathOf("sample.tif")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })));
        Assert.Equal(Values("command.tif"), Values("sample.tif"));
    }

    [Fact]
    public void Data_in_another_unit_go_to_the_general_model_which_follows_their_scale()
    {
        Lgd("simulate -o a.npy");
        float[] values = Values("a.npy");
        Save("b.npy", 30, 182, i => 1000 * values[i]);

        Lgd("reconstruct a.npy --model general -o a-image.npy");
        Assert.Contains("model general", Lgd("reconstruct b.npy -o b-image.npy").Output);
        Assert.InRange(Distance([.. Values("a-image.npy").Select(value => 1000 * value)], Values("b-image.npy")), 0, 1e-4);
        Assert.Contains("may do badly", Lgd("reconstruct b.npy --model ellipses").Errors);
    }

    [Theory]
    [InlineData(12, 0.12, "^$")]
    [InlineData(4, 0.05, "general may do badly here: .* 12 views or more, and this has 4")]
    [InlineData(30, 1, "general may do badly here: .* up to 12% noise")]
    public void The_general_model_warns_only_far_outside_its_training(int views, double noise, string warning)
    {
        var beam = new ParallelBeam(Angles.Even(views, 0, 180.0 / views), new Detector(96), new ImageGrid(96, 96));
        GeometryFile.Write(PathOf("few.json"), new Acquisition(beam));
        Lgd($"simulate --dataset general --geometry few.json --noise {noise} -o scan.npy");
        Assert.Matches(warning, Warnings(Lgd("reconstruct scan.npy")));
    }

    [Theory]
    [InlineData("learned")]
    [InlineData("fbp")]
    [InlineData("tv")]
    public void A_slice_of_a_stack_equals_that_slice_alone(string method)
    {
        Lgd("simulate --dataset general --geometry small.json --count 11 -o stack.npy");
        Lgd($"reconstruct stack.npy --method {method} -o all.npy");
        Lgd($"reconstruct stack.npy --method {method} --slices 7:9 --threads 1 -o part.npy");
        Assert.InRange(Distance(Values("all.npy")[(7 * 576)..(9 * 576)], Values("part.npy")), 0, 1e-4);
    }

    [Theory]
    [InlineData("--method learned")]
    [InlineData("--method fbp")]
    [InlineData("--method tv")]
    public void Counts_of_zero_give_a_finite_image(string method)
    {
        Save("zeros.npy", 12, 34, _ => 0);
        Lgd($"reconstruct zeros.npy --geometry small.json --kind counts --photons 1000 --attenuation 0.02 {method} -o image.npy");
        Assert.Contains(Values("image.npy"), value => value > 1); // Reading refuses values that are not finite.
    }

    [UnixTheory]
    [InlineData("INT")]
    [InlineData("KILL")]
    public void An_interrupted_stack_leaves_no_file_that_looks_complete(string signal)
    {
        Lgd("simulate --geometry small.json --count 40 -o stack.npy");
        Process process = Start(
            "reconstruct stack.npy --method tv --tv-iterations 1000000 -o out/volume.nii", "env", "--default-signal");
        while (process.StandardOutput.ReadLine() is { } line && !line.StartsWith("Method", StringComparison.Ordinal))
            continue;
        Signal(process.Id, signal);

        Assert.NotEqual(0, Finish(process).ExitCode);
        Assert.Equal(signal == "KILL" ? [".partial"] : [], Directory.GetFiles(PathOf("out")).Select(Path.GetExtension));
    }

    [Fact]
    public void Evaluate_prints_the_table_and_writes_it_with_the_users_text_as_text()
    {
        const string Hostile = "a&b;'x'.safetensors";
        File.Copy(Fixture("v1/gradient.safetensors"), PathOf(Hostile));
        Outcome outcome = FreshLgd(
            $"evaluate --geometry small.json --model {Hostile} --compare fbp,tv --count 2 --tv-iterations 50 " +
            "--csv t.csv --report r.html --window 0.2:0.3");

        Assert.StartsWith("method,psnr_db,ssim,milliseconds", File.ReadAllText(PathOf("t.csv")));
        Dictionary<string, double> psnr = Scores("t.csv", "psnr_db");
        Assert.Equal(["learned", "fbp", "tv"], psnr.Keys);
        Assert.True(psnr["tv"] > psnr["fbp"]);
        Assert.Contains($"{psnr["tv"]:F2}", outcome.Output);

        string page = File.ReadAllText(PathOf("r.html"));
        Assert.Contains("a&amp;b;&#39;x&#39;", page);
        Assert.Contains("in the window 0.2 to 0.3", page);
        Assert.DoesNotContain("http", page.Split("src=\"data:")[0]);
        Assert.Equal(4 + 3 + 2, page.Split("src=\"data:image/png").Length - 1); // Images, errors and iterates.
    }

    [Fact]
    public void CSV_text_cannot_become_a_formula_and_negative_numbers_stay_numbers()
    {
        using (var file = new AtomicFile(PathOf("t.csv")))
            CsvTable.Write(file, ["a", "b", "c"], [["=1+1", -2.5, null]]);
        Assert.Equal("a,b,c\n'=1+1,-2.5,\n", File.ReadAllText(PathOf("t.csv")));
    }
}
