using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>HDF5 as netCDF, CIL and beamlines with long logs write it.</summary>
public sealed class OtherProgramsTests
{
    [Fact]
    public void What_follows_tens_of_thousands_of_links_is_found()
    {
        using StoredScan scan = ScanFile.Open(Foreign("logged.h5"));
        Assert.True(scan is { Metadata: { AnglesDegrees.Length: 5, DetectorSpacing: 2 }, Warnings: [] });
    }

    [Fact]
    public void What_lies_too_deep_is_reported()
    {
        using StoredScan scan = ScanFile.Open(Foreign("deep.h5"));
        IsRamp(scan.Sinograms, 3, 5, 7);
        Assert.Contains("over 32 levels deep", Assert.Single(scan.Warnings));
        Assert.Contains("over 32 levels deep", Refusal(Foreign("deep.h5"), "far"));
    }

    [Fact]
    public void Packed_values_and_angles_are_unpacked_and_the_fill_value_is_a_gap()
    {
        using StoredScan scan = ScanFile.Open(Foreign("packed.nc"));
        float[] values = new float[35];
        scan.Sinograms.ReadUnchecked(0, values);
        Assert.Equal([.. Volumes.Ramp(scan.Sinograms.Shape, 0)[..^1], float.NaN], values);
        Assert.Equal([0, 3.25, -3.25, 60, -60], scan.Metadata.AnglesDegrees);
    }

    [Fact]
    public void An_unlimited_virtual_data_set_shrinks_to_its_source()
    {
        using StoredScan scan = ScanFile.Open(Foreign("shrunk.h5"), "virtual");
        IsRamp(scan.Sinograms, 3, 5, 7);
    }

    /// <summary>A panel that is read from the right or the top shows the object mirrored in x or z.</summary>
    [Theory]
    [InlineData("bottom-left", 3, 1.5)]
    [InlineData("top-right", -3, -1.5)]
    [InlineData("bottom-right", -3, 1.5)]
    [InlineData("leaning", 3, 1.5)]
    public void CILs_geometry_puts_a_point_where_its_shadow_is(string name, double x, double z)
    {
        var options = new ScanOptions { Kind = DataKind.LineIntegrals, Ignore = Flaws.All };
        using StoredScan stored = ScanFile.Open(Foreign($"cil-{name}.nxs"));
        using var scan = Scan.Open(Foreign($"cil-{name}.nxs"), options);
        Assert.Equal(name == "leaning", stored.Metadata.Vectors is not null);
        float[][] rows = [.. Enumerable.Range(0, 14).Select(row => Slice(stored.Sinograms, row))];
        Assert.InRange(rows.Max(row => row.Max()), 0.8, 1);
        foreach (int view in Enumerable.Range(0, 6))
        {
            Vector3D[] parts = [.. scan.Geometry.Vectors(view).Chunk(3).Select(part => new Vector3D(part[0], part[1], part[2]))];
            Vector3D place = (parts[0] - parts[1]).InBasis(parts[2], parts[3], new Vector3D(x, -2, z) - parts[0]);
            var shadow = (
                from row in Enumerable.Range(0, 14)
                from column in Enumerable.Range(0, 24)
                select (row, column, value: (double)rows[row][24 * view + column])).ToArray();
            double mass = shadow.Sum(pixel => pixel.value);
            Assert.Equal(11.5 + place.X, shadow.Sum(pixel => pixel.value * pixel.column) / mass, 0.02);
            Assert.Equal(6.5 + place.Y, shadow.Sum(pixel => pixel.value * pixel.row) / mass, 0.02);
        }
    }

    [Fact]
    public void The_only_axis_that_fits_the_files_own_angles_is_taken_for_the_views()
    {
        using var scan = Scan.Open(Foreign("views-first.npz"));
        Assert.Equal(new StackShape(3, 5, 7, IsStack: true), scan.Shape);
        Assert.Contains("only the first axis of 5 x 3 x 7 fits", scan.Findings.Single(found => found.Topic == "Layout").Text);

        var given = new ScanOptions { AnglesPath = Foreign("packed.nc") };
        var error = Assert.Throws<InvalidInputException>(() => Scan.Open(Foreign("views-first.npz"), given));
        Assert.Matches("read as 5 slices of 3 views, but the geometry has 5 angles.*ScanOptions.Projections", error.Message);
    }

    [ReferenceFact]
    public void Outside_files_give_what_h5py_shows()
    {
        using StoredScan links = Real("files/many-links.nx"), unlimited = Real("files/unlimited.h5");
        using StoredScan rock = Real("measured/rock.nxs");
        Assert.Equal((-147.5, 0.002), (links.Metadata.AnglesDegrees[^1], Math.Round(links.Metadata.DetectorSpacing.Value, 6)));
        Assert.Equal(60, unlimited.Sinograms.Shape.Rows);
        Assert.True(rock.Metadata is { IsCone: true, DetectorSpacing: 0.25, AnglesDegrees.Length: 120 });
        Assert.Equal(4307.692 + 12260.355, rock.Metadata.SourceToDetector.Value, 0.01);

        static StoredScan Real(string name) => ScanFile.Open(ReferenceData.PathOf(name));
    }
}
