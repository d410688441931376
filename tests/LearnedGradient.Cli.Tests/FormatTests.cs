namespace LearnedGradient.Cli.Tests;

/// <summary>Files of each released format version, which must keep their meaning. Never regenerate them.</summary>
public class FormatTests : CliTest
{
    [Theory]
    [InlineData("gradient")]
    [InlineData("primal-dual")]
    [InlineData("multiscale")]
    public void A_version_1_model_gives_the_image_that_it_gave(string scheme)
    {
        CopyFixtures("v1");
        Lgd($"reconstruct sinogram.npy --model {scheme}.safetensors -o image.npy");
        Assert.InRange(Distance(Values($"{scheme}.npy"), Values("image.npy")), 0, 1e-4);
    }

    // Noise switches the multiscale scheme's last step off, so it takes nearly clean data to pin it.
    [Fact]
    public void A_version_1_multiscale_model_gives_the_image_that_it_gave_on_clean_data()
    {
        CopyFixtures("v1");
        Lgd("reconstruct clean.npy --model multiscale.safetensors -o image.npy");
        Assert.InRange(Distance(Values("multiscale-clean.npy"), Values("image.npy")), 0, 1e-4);
    }

    [Theory]
    [InlineData("fast")]
    [InlineData("paper")]
    public void A_version_1_checkpoint_resumes_to_the_weights_that_it_reached(string recipe)
    {
        CopyFixtures("v1");
        File.Move(PathOf($"{recipe}-checkpoint.safetensors"), PathOf("checkpoint.safetensors"));
        Lgd("train --resume --steps 36 -o .");
        Assert.InRange(Distance(Weights($"{recipe}-resumed.safetensors"), Weights("model.safetensors")), 0, 1e-4);
    }

    // The dense scan has its views averaged on the coarse grid, and leaves out the extra iterations.
    // The modulated model has random weights on every condition, so that a change to any of them shows.
    [Theory]
    [InlineData("adaptive", "sinogram")]
    [InlineData("adaptive", "dense")]
    [InlineData("modulated", "fringed")]
    public void A_version_2_model_gives_the_image_that_it_gave(string model, string scan)
    {
        CopyFixtures("v1", "v2");
        Lgd($"reconstruct {scan}.npy --model {model}.safetensors -o image.npy");
        Assert.InRange(Distance(Values($"{model}-{scan}.npy"), Values("image.npy")), 0, 1e-4);
    }

    [Fact]
    public void A_version_2_model_with_a_fixed_setup_gives_the_image_that_it_gave()
    {
        CopyFixtures("v1", "v2");
        Lgd("reconstruct arc.npy --model setup.safetensors -o image.npy");
        Assert.InRange(Distance(Values("setup-arc.npy"), Values("image.npy")), 0, 1e-4);
    }

    [Fact]
    public void A_version_2_checkpoint_resumes_to_the_weights_that_it_reached()
    {
        CopyFixtures("v1", "v2");
        Lgd("train --resume --steps 36 -o .");
        Assert.InRange(Distance(Weights("adaptive.safetensors"), Weights("model.safetensors")), 0, 1e-4);
    }

    // It has random weights on every neighbour, every condition and every part of the blend.
    [Fact]
    public void A_version_3_model_gives_the_volume_that_it_gave()
    {
        CopyFixtures("v3");
        Lgd("reconstruct stack.npy --as-volume --model neighbours.safetensors -o volume.npy");
        Assert.InRange(Distance(Values("neighbours-stack.npy"), Values("volume.npy")), 0, 1e-4);
    }

    // Its examples come from random scanners, which may improve, so the weights that it reaches are not pinned.
    [Fact]
    public void A_version_3_checkpoint_resumes_from_its_own_weights_and_step()
    {
        CopyFixtures("v3");
        float[] before = Trained();
        Lgd("train --resume --steps 6 -o .");

        Assert.InRange(Distance(before, Trained()), 1e-9, 0.01);
        Assert.StartsWith("6,", File.ReadLines(PathOf("log.csv")).Last());
        Assert.Contains(File.ReadLines(PathOf("log.csv")), line => line.StartsWith("4,", StringComparison.Ordinal));

        float[] Trained()
        {
            using Model model = ModelFile.Read(PathOf("checkpoint.safetensors"));
            return [.. model.Scheme.parameters().SelectMany(values => values.ToFloats())];
        }
    }

    [Fact]
    public void A_version_2_model_gains_neighbours_as_version_3_and_keeps_its_slices()
    {
        CopyFixtures("v1", "v2");
        Lgd("train --dataset general --init adaptive.safetensors --neighbours 1 --volumes 1 --steps 2 -o run");
        Lgd("train --resume --steps 4 -o run");
        Lgd("reconstruct sinogram.npy --model run -o image.npy");

        Assert.Equal("3", SafeTensors.Read(PathOf("run/model.safetensors")).Metadata["version"]);
        Assert.InRange(Distance(Values("adaptive-sinogram.npy"), Values("image.npy")), 0, 1e-4);
        Assert.Contains("has none yet", Run("train --dataset general --init run --neighbours 2").Errors);
        Assert.Contains("--neighbours", Run("train --dataset general --init adaptive.safetensors --volumes 1").Errors);
        Assert.Contains("random scanners", Run("train --dataset ellipses --scheme adaptive --neighbours 1").Errors);
    }

    [Theory]
    [InlineData("version", "1", "4", "Update LearnedGradient")]
    [InlineData("format", "learned-gradient-model", "pt", "not a LearnedGradient model")]
    [InlineData("architecture", ",\"iterations\":2", "", "iterations")]
    [InlineData("architecture", "\"iterations\":2", "\"iterations\":2,\"dropout\":1", "dropout")]
    [InlineData("architecture", "\"iterations\":2", "\"iterations\":2000000000", "iterations")]
    [InlineData("architecture", "\"width\":8", "\"width\":9", "update.weight1")]
    [InlineData("architecture", "\"depth\":3", "\"depth\":2", "no use for")]
    [InlineData("architecture", "\"gradient\"", "\"other\"", "architecture")]
    public void A_model_whose_metadata_are_incomplete_or_at_odds_with_it_is_refused(
        string key, string from, string to, string message)
    {
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) =
            SafeTensors.Read(Fixture("v1/gradient.safetensors"));
        Assert.Contains(from, metadata[key]);
        SafeTensors.Write(
            PathOf("edited.safetensors"),
            arrays,
            new Dictionary<string, string>(metadata) { [key] = metadata[key].Replace(from, to) });
        Assert.Contains(
            message, Assert.Throws<InvalidInputException>(() => ModelFile.Read(PathOf("edited.safetensors"))).Message);
    }

    private void CopyFixtures(params string[] versions)
    {
        foreach (string file in versions.SelectMany(version => Directory.GetFiles(Fixture(version))))
            File.Copy(file, PathOf(Path.GetFileName(file)), overwrite: true);
    }
}
