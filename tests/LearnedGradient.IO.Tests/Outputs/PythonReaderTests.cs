using System.Diagnostics;
using System.Text.Json;
using static LearnedGradient.IO.Tests.Volumes;

namespace LearnedGradient.IO.Tests;

/// <summary>Has the libraries that users open results with compare each format with a .npy of the same values.</summary>
public sealed class PythonReaderTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [PythonFact("tifffile")]
    public void Tifffile_reads_a_stack_and_a_folder() => Check("v.tif", "v/");

    [PythonFact("h5py")]
    public void H5py_reads_HDF5() => Check("v.h5");

    [PythonFact("zarr")]
    public void Zarr_reads_every_level() => Check("v.ome.zarr");

    [PythonFact("nibabel")]
    public void Nibabel_reads_NIfTI() => Check("v.nii", "v.nii.gz");

    [PythonFact("mrcfile")]
    public void Mrcfile_reads_and_validates_MRC() => Check("v.mrc");

    private static (int ExitCode, string Errors) Python(params string[] arguments)
    {
        string python = Environment.GetEnvironmentVariable("LGD_PYTHON") ?? "/usr/bin/python3";
        if (!File.Exists(python))
            return (-1, "");

        using Process process = Process.Start(new ProcessStartInfo(python, arguments) { RedirectStandardError = true });
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, errors);
    }

    private void Check(params string[] names)
    {
        List<object> cases = [];
        foreach (StackShape shape in new StackShape[] { new(19, 259, 13, true), new(3, 5, 1031, true), new(1, 301, 270, false) })
        {
            string truth = folder[$"{cases.Count}.npy"];
            Write(new(truth, shape), Speckle);
            foreach ((int bits, float[] window) in new (int, float[])[] { (32, null), (16, null), (16, [-0.25f, 0.5f]) })
            {
                IEnumerable<string> able = names.Where(name => bits == 32 || name != "v.mrc");
                foreach (string path in able.Select(name => folder[$"{cases.Count}{name}"]))
                {
                    var output = new OutputRequest(path, shape) { PixelSize = 0.25, SliceDistance = 0.75, LengthUnit = "mm" };
                    DisplayWindow? range = window is [var low, var high] ? new(low, high) : null;
                    Write(output with { Bits = bits, Window = range, Provenance = Provenance }, Speckle);
                    cases.Add(new { path, truth, bits, window, provenance = Provenance });
                }
            }
        }

        File.WriteAllText(folder["cases.json"], JsonSerializer.Serialize(cases));
        string script = Path.Combine(AppContext.BaseDirectory, "Fixtures", "Outputs", "check.py");
        (int exitCode, string errors) = Python(script, folder["cases.json"]);
        Assert.True(exitCode == 0, errors);
    }

    private sealed class PythonFactAttribute : FactAttribute
    {
        public PythonFactAttribute(string module)
        {
            if (Python("-c", $"import importlib.util as u; raise SystemExit(not u.find_spec('{module}'))").ExitCode != 0)
                Skip = $"Install {module} for /usr/bin/python3, or set LGD_PYTHON to the path of a Python that has it.";
        }
    }
}
