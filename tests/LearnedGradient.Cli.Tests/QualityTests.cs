namespace LearnedGradient.Cli.Tests;

public class QualityTests : QualityTest
{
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
        FreshLgd("import @reference/weights/ellipses.npz --dataset ellipses -o paper.safetensors");
        AssertScores($"{Evaluate} --compare fbp,tv", "psnr_db", Decibels, 33.17, 19.76, 30.65);
        AssertScores($"{Evaluate} --model ellipses-large", "psnr_db", Decibels, 39.08);
        AssertScores($"{Evaluate} --model general", "psnr_db", Decibels, 32.05);
        AssertScores($"{Evaluate} --model paper.safetensors", "psnr_db", Decibels, 31.81);
    }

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
}
