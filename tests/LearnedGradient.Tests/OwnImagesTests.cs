using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Training for a user's scan, on the files that users have.</summary>
public sealed class OwnImagesTests : FlawTest
{
    private static readonly ParallelBeam Geometry = new(Angles.Even(20, 0, 9), new Detector(32), new ImageGrid(32, 32));
    private static readonly ModelCard General = ModelFile.Find("general").Card;

    private readonly List<string> warnings = [];

    private JobContext Context => new() { OnWarning = warnings.Add };

    [Fact]
    public void Grey_values_are_scaled_to_absorb_as_a_scan_of_counts_does_and_end_with_the_field()
    {
        var scanner = new Acquisition(Geometry, new PhotonCounts(1e4, 1));
        Tensor integrals = new RayTransform(Geometry).Apply(new DiskMask(Geometry.Image, 14).Apply(0.05 * ones(32, 32)));
        Save(scanner, scanner.FromLineIntegrals(integrals));
        ArrayFile.Write(Folder["ct/rock.tif"], 30000 + 1000 * Check.Normal(0, 12, 32, 32));

        Example example = Read(new() { DataPath = Folder["ct"] }).Pose(General).Draw(new Random(0));

        Assert.InRange((scanner.LineIntegrals(example.Data).mean() / integrals.mean()).ToSingle(), 0.6, 1.2);
        Assert.Equal(0, example.Truth[0, 2, 2].ToSingle());
    }

    [Fact]
    public void A_stack_that_ends_in_air_is_validated_on_its_middle()
    {
        Tensor slices = rand(40, 8, 8) * (arange(40) < 30).view(-1, 1, 1);
        ArrayFile.Write(Folder["ct/rock.tif"], slices);

        (CtImages training, CtImages validation) = CtImages.Open(Folder["ct"]).Split();

        Assert.Equal((33, 4), (training.Count, validation.Count));
        Assert.All(Enumerable.Range(0, 4), index => Assert.True(validation.Read(index).max().ToSingle() > 0));
        Assert.Empty(Enumerable.Range(0, 4).Select(validation.Read).Select(Corner)
            .Intersect(Enumerable.Range(0, 33).Select(training.Read).Select(Corner)));

        static float Corner(Tensor image) => (image[0, 0] / image.sum()).ToSingle();
    }

    [Fact]
    public void Sinograms_that_end_in_air_are_validated_on_their_middle()
    {
        Tensor masses = (1 + arange(20, ScalarType.Float32)) * (arange(20) < 16);
        ArrayFile.Write(Folder["stack.npy"], new RayTransform(Geometry).Apply(
            new DiskMask(Geometry.Image, 12).Apply(masses.view(-1, 1, 1) * ones(32, 32))));
        GeometryFile.Write(Folder["stack.json"], new Acquisition(Geometry));

        ExampleSet examples = MeasuredSinograms.Read(Folder["stack.npy"], new ScanOptions(), Context).Pose(General);

        float[] validated = [.. Enumerable.Range(0, 2).Select(index => examples.Validation(index).Data.sum().ToSingle())];
        Assert.All(validated, mass => Assert.True(mass > 0));
        Assert.All(
            Enumerable.Range(0, 40),
            seed => Assert.DoesNotContain(examples.Draw(new Random(seed)).Data.sum().ToSingle(), validated));
    }

    [Fact]
    public void A_stray_picture_that_would_choose_the_weights_is_named()
    {
        Save(new(Geometry), ones(20, 32));
        ArrayFile.Write(Folder["ct/rock.tif"], rand(40, 8, 8));
        ArrayFile.Write(Folder["ct/preview.tif"], rand(8, 8));

        Read(new() { DataPath = Folder["ct"] });

        Assert.Contains(warnings, warning => warning.Contains("Only 1 slice") && warning.Contains("preview.tif"));
    }

    [Fact]
    public void Own_views_are_counted_on_the_whole_objects_grid_and_a_limited_arc_is_warned_of()
    {
        ScanGeometry cropped = Geometry.With(Angles.Even(20, 0, 3), image: new ImageGrid(8, 8));
        Tensor disc = new DiskMask(Geometry.Image, 13).Apply(ones(1, 32, 32));
        Tensor data = new RayTransform(cropped.With(image: Geometry.Image)).Apply(disc);
        Save(new(cropped), data[0]);

        Read(new());

        Assert.InRange(OwnSlice.Of(new(cropped), () => data, Flaws.All).Unknowns, 26 * 26, 36 * 36);
        Assert.Contains(warnings, warning => warning.Contains("angles that it lacks"));
    }

    [Fact]
    public void A_rolled_cone_teaches_with_upright_rows_and_its_model_knows_it_again()
    {
        var cone = new ConeBeam(Angles.Even(24, 0, 15), new FlatPanel(48, 24, 2, rollDegrees: 10), 150, 300);
        cone = cone.With(volume: new VolumeGrid(8, 20, 20));
        Ball[] balls = [new(12, 0, 5, 8), new(-12, 6, -3, 5)];
        ArrayFile.Write(Folder["scan.npy"], balls.Scan(cone));
        GeometryFile.Write(Folder["scan.json"], cone);
        using var scan = Scan.Open(Folder["scan.npy"], new() { Ignore = Flaws.All & ~Flaws.Overhang });
        Tensor upright = balls.Scan(cone.With(detector: cone.Detector.With(rollDegrees: 0))).narrow(0, 12, 1);
        double Error(Tensor row) => (row - upright).norm().ToSingle();

        Assert.InRange(Error(OwnViews.Upright(scan, 12)) / Error(scan.Read(12)), 0, 0.5);

        string path = new TrainingJob { LikePath = Folder["scan.npy"], Steps = 1, Folder = Folder["run"] }.Run();
        Reconstruct(scan, new LearnedMethod { Model = ModelFile.Find(path) });
        Assert.DoesNotContain("may do badly", Told);
    }

    private void Save(Acquisition scanner, Tensor data)
    {
        ArrayFile.Write(Folder["scan.npy"], data);
        GeometryFile.Write(Folder["scan.json"], scanner);
    }

    private TrainingData Read(TrainingJob job) =>
        TrainingData.Read(job with { LikePath = Folder["scan.npy"] }, () => ModelFile.Find("general"), Context);
}
