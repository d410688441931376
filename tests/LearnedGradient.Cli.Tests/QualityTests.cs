namespace LearnedGradient.Cli.Tests;

/// <summary>The quality that the documentation claims, through the commands that it gives.</summary>
public class QualityTests : CliTest
{
    private const double Decibels = 0.05;

    [ReferenceTheory]
    [InlineData("ellipses_no_gradients", "ellipses", "noisy", 29.5)]
    [InlineData("heads", "heads", "counts", 41.5)]
    public void The_papers_own_weights_reach_their_outside_result(string weights, string problem, string data, double least)
    {
        Lgd($"import @reference/weights/{weights}.npz --dataset {problem} -o paper.safetensors");
        Lgd($"reconstruct @reference/{problem}/{data}.npy --model paper.safetensors -o images.npy");
        Assert.InRange(Psnr(Values($"@reference/{problem}/truth.npy"), Values("images.npy")), least, least + 1);
    }

    [ReferenceFact]
    public void The_figures_on_the_ellipses_hold()
    {
        const string Evaluate = "evaluate @reference/ellipses/noisy.npy --truth @reference/ellipses/truth.npy";
        Lgd("import @reference/weights/ellipses.npz --dataset ellipses -o paper.safetensors");
        AssertScores($"{Evaluate} --compare fbp,tv", "psnr_db", Decibels, 33.17, 19.76, 30.65);
        AssertScores($"{Evaluate} --model ellipses-large", "psnr_db", Decibels, 39.08);
        AssertScores($"{Evaluate} --model general", "psnr_db", Decibels, 32.05);
        AssertScores($"{Evaluate} --model paper.safetensors", "psnr_db", Decibels, 31.81);
    }

    [ReferenceFact]
    public void The_figures_on_the_heads_hold()
    {
        const string Evaluate = "evaluate --dataset heads --data @heads/test/ge";
        Lgd("import @reference/weights/heads.npz --dataset heads -o paper.safetensors");
        AssertScores($"{Evaluate} --compare fbp", "psnr_db", Decibels, 45.22, 38.55);
        AssertScores($"{Evaluate} --model paper.safetensors", "psnr_db", Decibels, 42.46);

        // TV takes ten minutes for all slices, so it is held on the three that results.md also gives.
        Lgd($"{Evaluate} --count 3 --compare tv --tv-weight 11.8 --tv-form isotropic --csv tv.csv");
        Assert.Equal(42.37, Scores("tv.csv", "psnr_db")["tv"], Decibels);
    }

    [ReferenceTheory]
    [InlineData("tooth.h5 --slices 0 --hold-out 6", 0.0135, 0.0518, 0.0155)]
    [InlineData("quail.mat --hold-out 16", 0.0309, 0.0366, 0.0318)]
    public void The_figures_on_measured_scans_hold_beside_our_own_tuned_TV(string scan, double learned, double fbp, double tv) =>
        AssertScores($"evaluate @measured/{scan} --compare fbp,tv", "held_out_error", 0.00015, learned, fbp, tv);

    [ReferenceTheory]
    [InlineData("xradia.npy --slices 1 --bin 2 --hold-out 4", 0.1060)]
    [InlineData("dendrite.mat --bin 2 --stripes remove --hold-out 6", 0.0413)]
    [InlineData("neutron.tif --air 0:30 --arc 360 --include-end --hold-out 11", 0.0341)]
    [InlineData("pin.h5 --slices 100 --hold-out 4", 0.0307)]
    [InlineData("htc/htc2022_tc_full.mat --hold-out 23", 0.0083)]
    public void The_figures_on_the_other_measured_scans_hold(string scan, double learned) =>
        AssertScores($"evaluate @measured/{scan}", "held_out_error", 0.00015, learned);

    [ReferenceTheory]
    [InlineData("correlated-noise", 33.66)]
    [InlineData("fine-grains", 18.78)]
    public void The_figures_on_the_hard_scans_hold(string scan, double learned) =>
        AssertScores($"evaluate @hard/{scan}.npy --truth @hard/{scan}.truth.npy", "psnr_db", Decibels, learned);

    [Fact]
    public void The_large_model_gains_on_the_small_one_where_ellipses_vary()
    {
        Lgd("evaluate --dataset varied-ellipses --seed 7 --count 20 --model ellipses --csv small.csv");
        Lgd("evaluate --dataset varied-ellipses --seed 7 --count 20 --model ellipses-large --csv large.csv");
        Assert.InRange(Scores("large.csv", "psnr_db")["learned"] - Scores("small.csv", "psnr_db")["learned"], 5, 50);
    }

    [Theory]
    [InlineData(40, 0.05, 8)]
    [InlineData(630, 0, 0)]
    public void The_general_model_gains_on_default_FBP_in_a_geometry_that_it_never_saw(int views, double noise, double gain)
    {
        var fan = new FanBeam(
            Angles.Even(views, 11, -360.0 / views), new Detector(430, 0.03, 219.3), 25, 60, new ImageGrid(390, 400, 0.0125));
        GeometryFile.Write(PathOf("fan.json"), new Acquisition(fan));
        string filter = noise == 0 ? "ram-lak" : "hann"; // On clean data the sharpest filter is the harder one to match.
        Lgd($"evaluate --dataset general --geometry fan.json --noise {noise} --count 2 " +
            $"--compare fbp --filter {filter} --cutoff 1 --csv scores.csv");
        Assert.InRange(Scores("scores.csv", "psnr_db")["learned"] - Scores("scores.csv", "psnr_db")["fbp"], gain, 50);
    }

    [ReferenceFact]
    public void A_DICOM_slice_is_simulated_on_the_heads_scanner_at_its_own_size()
    {
        Lgd("simulate @heads/test/ge/04.dcm --noise 0 -o counts.npy --truth truth.npy");
        Assert.Equal(PaperProblems.Heads, GeometryFile.Read(PathOf("counts.json")));

        // The outside truth is the same slice with its 0.488 mm pixels taken as 0.5 mm,
        // so its mass is larger by that ratio squared.
        Assert.Equal(Math.Pow(0.488281 / 0.5, 2), Values("truth.npy").Sum() / Values("@reference/heads/truth.npy").Sum(), 0.002);
    }

    private void AssertScores(string evaluate, string column, double margin, params double[] expected)
    {
        Lgd($"{evaluate} --csv scores.csv");
        Assert.Equal(expected, Scores("scores.csv", column).Values, (a, b) => Math.Abs(a - b) <= margin);
    }
}
