namespace LearnedGradient.Cli.Tests;

public class HeadsQualityTests : QualityTest
{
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
}
