using System.Runtime.InteropServices;

[assembly: DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]

namespace CounterfactualDensity.Learners;

/// <summary>The few calls of LightGBM's C API that a fit needs. Each returns 0 unless it fails.</summary>
internal static unsafe partial class LightGbmLibrary
{
    public const string Name = "lib_lightgbm";

    /// <summary>The API's code for single precision.</summary>
    public const int Floats = 0;

    /// <exception cref="InvalidOperationException">The call failed.</exception>
    public static void Check(int status)
    {
        if (status != 0)
            throw new InvalidOperationException($"LightGBM failed: {Marshal.PtrToStringUTF8(LastError())}");
    }

    [LibraryImport(
        Name,
        EntryPoint = "LGBM_DatasetCreateFromSampledColumn",
        StringMarshalling = StringMarshalling.Utf8
    )]
    public static partial int CreateData(
        double** values,
        int** places,
        int columns,
        ReadOnlySpan<int> counts,
        int sampledRows,
        int rows,
        long rowsOnAllMachines,
        string parameters,
        out nint data
    );

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetCreateByReference")]
    public static partial int CreateDataLike(nint binned, long rows, out nint data);

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetPushRows")]
    public static partial int PushRows(
        nint data,
        ReadOnlySpan<float> cells,
        int type,
        int rows,
        int columns,
        int start
    );

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetSetField", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetField(nint data, string field, ReadOnlySpan<float> values, int count, int type);

    [LibraryImport(Name, EntryPoint = "LGBM_DatasetFree")]
    public static partial int FreeData(nint data);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterCreate", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateBooster(nint data, string parameters, out nint booster);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterAddValidData")]
    public static partial int AddHeldOut(nint booster, nint data);

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterUpdateOneIter")]
    public static partial int GrowTree(nint booster, out int isFinished);

    /// <param name="data">0 for the training rows, and 1 for the held-out ones.</param>
    [LibraryImport(Name, EntryPoint = "LGBM_BoosterGetEval")]
    public static partial int Evaluate(nint booster, int data, out int metrics, out double loss);

    /// <param name="trees">0 for all.</param>
    /// <param name="length">What the text needs. It is written only if that is at most the capacity.</param>
    [LibraryImport(Name, EntryPoint = "LGBM_BoosterSaveModelToString")]
    public static partial int ModelText(
        nint booster,
        int firstTree,
        int trees,
        int importanceType,
        long capacity,
        out long length,
        Span<byte> text
    );

    [LibraryImport(Name, EntryPoint = "LGBM_BoosterFree")]
    public static partial int FreeBooster(nint booster);

    [LibraryImport(Name, EntryPoint = "LGBM_GetLastError")]
    private static partial nint LastError();
}
