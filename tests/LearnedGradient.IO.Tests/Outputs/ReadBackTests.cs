namespace LearnedGradient.IO.Tests;

/// <summary>Whatever is written is read: as an array, as a truth and as training images.</summary>
public sealed class ReadBackTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string, int> EveryFormatAndDepth()
    {
        TheoryData<string, int> cases = [];
        foreach (IOutputFormat format in FileFormats.Of<IOutputFormat>())
        {
            foreach (string ending in format.Endings.Distinct())
            {
                foreach (int bits in format.Holds16Bits ? new[] { 32, 16 } : [32])
                    cases.Add(ending, bits);
            }
        }

        return cases;
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(EveryFormatAndDepth))]
    public void A_result_comes_back_with_its_values_and_voxel_size(string ending, int bits)
    {
        var random = new Random(ending.Sum(letter => letter) + bits);
        bool isPicture = ending == ".png";
        for (int trial = 0; trial < 4; trial++)
        {
            // From densities to a nano-CT scan's attenuation per mm, whose noise reaches down to where air is in HU.
            float peak = (float)Math.Pow(10, trial);
            int slices = isPicture || trial == 0 ? 1 : random.Next(2, 19);
            var shape = new StackShape(slices, random.Next(2, 30), random.Next(2, trial == 1 ? 300 : 30), IsStack: slices > 1);
            float[] values =
                [.. Enumerable.Range(0, slices * shape.SliceLength).Select(_ => peak * (2 * random.NextSingle() - 0.7f))];
            (string unit, double millimetres) = new[] { ("mm", 1), ("um", 1e-3), ("nm", 1e-6) }[random.Next(3)];
            double pixel = 0.2 + random.NextDouble(), distance = pixel * (0.5 + random.NextDouble());
            string path = folder[$"{trial}/result{ending}"];
            var output = new OutputRequest(path, shape)
            {
                Bits = bits,
                Window = isPicture || trial == 2 ? new(-0.7f * peak, 1.3f * peak) : null,
                PixelSize = pixel,
                SliceDistance = distance,
                LengthUnit = unit,
                Provenance = new Dictionary<string, string> { ["command"] = "lgd reconstruct", ["geometry"] = "{}" },
            };
            Volumes.Write(output, (_, slice) => values[(slice * shape.SliceLength)..((slice + 1) * shape.SliceLength)]);

            double tolerance = 2 * peak * (isPicture ? 0.51 / 255 : bits == 16 ? 0.51 / 65535 : 0);
            void AssertValues(IEnumerable<float> read) => Assert.Equal(values, read, (a, b) => Math.Abs(a - b) <= tolerance);
            using (StoredScan truth = ScanFile.OpenVolume(path))
            {
                Assert.Equal(shape, truth.Sinograms.Shape);
                AssertValues(Enumerable.Range(0, slices).SelectMany(slice => ScanAssert.Slice(truth.Sinograms, slice)));
            }

            AssertValues(ArrayFile.Read(path).ToFloats());
            foreach (CtImages images in new[] { CtImages.Open(path), CtImages.Open(folder[$"{trial}"]) })
            {
                Assert.Equal((slices, 1), (images.Count, images.SubjectCount));
                AssertValues(Enumerable.Range(0, slices).SelectMany(slice => images[slice].Read()));

                // A .npy file has no place to say what it is, so values like those of air may pass for Hounsfield units.
                if (ending != ".npy" || peak < 1000)
                    AssertValues(Enumerable.Range(0, slices).SelectMany(slice => images.Read(slice).ToFloats()));
                if (ending == ".npy")
                    continue;

                // PNG counts whole pixels per metre, up to 2^31.
                if (!isPicture || pixel * millimetres > 5e-7)
                    Assert.Equal(1, images[0].ColumnSpacing.Value / (pixel * millimetres), isPicture ? 1e-3 : 1e-5);
                Assert.Equal(images[0].ColumnSpacing ?? 0, images[0].RowSpacing ?? 0, 1e-6 * millimetres);
                if (slices > 1)
                    Assert.Equal(1, images[0].SliceDistance.Value / (distance * millimetres), 1e-5);
            }
        }
    }

    [Theory]
    [InlineData("out/")]
    [InlineData("out.zarr")]
    [InlineData("out.mrc")]
    public void Sinograms_that_were_written_are_read_as_sinograms(string name)
    {
        Volumes.Write(new(folder[name], new(3, 5, 7, IsStack: true)), Volumes.Ramp);
        using StoredScan scan = ScanFile.Open(folder[name]);
        ScanAssert.IsRamp(scan.Sinograms, 3, 5, 7);
    }

    [Theory]
    [InlineData("out.v2/", "out.v2.json")]
    [InlineData("out.zarr/", "out.json")]
    [InlineData("out.ome.zarr", "out.ome.json")]
    public void A_scan_that_is_simulated_into_a_folder_finds_its_geometry(string name, string sidecar)
    {
        var geometry = new FanBeam(Angles.Even(12, 0, 30), new Detector(24), 40, 80, new ImageGrid(8, 8));
        GeometryFile.Write(folder["scanner.json"], new Acquisition(geometry, null));
        foreach (int count in new[] { 1, 2 })
        {
            new SimulationJob { GeometryPath = folder["scanner.json"], Count = count }.Run(folder[name]);
            using var scan = Scan.Open(folder[name]);
            Assert.Equal((geometry, count), (scan.Acquisition.Geometry, scan.SliceCount));
            Assert.True(File.Exists(folder[sidecar]));
        }
    }

    [Theory]
    [InlineData("out/", "slice_0001.tif", "no such file")]
    [InlineData("out.zarr", "0/0/0/0", "chunk 0/0/0 is missing")]
    public void A_result_that_has_lost_a_file_is_refused(string name, string lost, string message)
    {
        Volumes.Write(new(folder[name], new(3, 5, 7, IsStack: true)), Volumes.Ramp);
        File.Delete(Path.Combine(folder[name], lost));
        Assert.Contains(message, ScanAssert.Refusal(folder[name]));
    }

    [Fact]
    public void The_pictures_of_any_folder_are_the_slices_of_a_truth()
    {
        Volumes.Write(new(folder["out/"], new(3, 5, 7, IsStack: true)), Volumes.Ramp);
        File.Delete(folder["out/.lgd-files"]);
        using StoredScan truth = ScanFile.OpenVolume(folder["out"]);
        ScanAssert.IsRamp(truth.Sinograms, 3, 5, 7);
    }

    [Fact]
    public void Previews_and_scans_beside_images_are_not_training_data()
    {
        Volumes.Write(new(folder["a.tif"], new(3, 5, 7, IsStack: true)), Volumes.Ramp);
        Volumes.Write(new(folder["a.png"], new(1, 5, 7, IsStack: false)), Volumes.Ramp);
        File.Copy(ScanAssert.Fixture("exchange.h5"), folder["scan.h5"]);
        Assert.True(CtImages.Open(folder.Root) is { Count: 3, SubjectCount: 1, Warnings: [] });
    }
}
