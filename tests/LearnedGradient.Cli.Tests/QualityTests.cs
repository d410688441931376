namespace LearnedGradient.Cli.Tests;

/// <summary>The quality that the documentation claims, through the commands that it gives.</summary>
public class QualityTests : CliTest
{
    [ReferenceTheory]
    [InlineData("ellipses", "ellipses", "noisy", 31.5)]
    [InlineData("ellipses_no_gradients", "ellipses", "noisy", 29.5)]
    [InlineData("heads", "heads", "counts", 41.5)]
    public void The_papers_own_weights_reach_their_outside_result(string weights, string problem, string data, double least)
    {
        Lgd($"import @reference/weights/{weights}.npz --dataset {problem} -o paper.safetensors");
        Lgd($"reconstruct @reference/{problem}/{data}.npy --model paper.safetensors -o images.npy");
        Assert.InRange(Psnr(Values($"@reference/{problem}/truth.npy"), Values("images.npy")), least, least + 1);
    }

    [ReferenceTheory]
    [InlineData("", "ellipses", "noisy", 32.02)]
    [InlineData("--model ellipses-large", "ellipses", "noisy", 38.5)]
    [InlineData("", "heads", "counts", 41.87 + 0.5)]
    public void The_bundled_models_beat_the_paper(string model, string problem, string data, double least)
    {
        Assert.Contains($"model {problem}", Lgd($"reconstruct @reference/{problem}/{data}.npy {model} -o images.npy").Output);
        Assert.InRange(Psnr(Values($"@reference/{problem}/truth.npy"), Values("images.npy")), least, 50);
    }

    [Fact]
    public void The_large_model_gains_on_the_small_one_where_ellipses_vary()
    {
        Lgd("evaluate --dataset varied-ellipses --seed 7 --count 20 --model ellipses --csv small.csv");
        Lgd("evaluate --dataset varied-ellipses --seed 7 --count 20 --model ellipses-large --csv large.csv");
        Assert.InRange(Scores("large.csv", "psnr_db")["learned"] - Scores("small.csv", "psnr_db")["learned"], 5, 50);
    }

    [ReferenceTheory]
    [InlineData("tooth.h5 --slices 0", 6, 0.0185, 0.064)]
    [InlineData("quail.mat", 16, 0.035, 0.037)]
    public void On_real_scans_the_general_model_predicts_held_out_views_better_than_the_outside_TV(
        string scan, int k, double tv, double fbp)
    {
        Lgd($"evaluate @measured/{scan} --hold-out {k} --compare fbp --csv scores.csv");
        Assert.InRange(Scores("scores.csv", "held_out_error")["learned"], 0.005, tv);

        // Our baseline must be no weaker than the outside one. It may be stronger: it tries cut-offs down to 0.05.
        Assert.InRange(Scores("scores.csv", "held_out_error")["fbp"], 0.75 * fbp, fbp);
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
}
